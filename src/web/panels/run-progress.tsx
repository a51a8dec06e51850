import type { VNode } from "preact";
import { cancelRun } from "../client/runs.js";
import type { Progress, Run } from "../client/types.js";
import { ChartKey, Curve, Figure, Plot, type Sample } from "../charts/plot.js";
import { fixed, percent } from "../format.js";
import { SERIES_COLOURS } from "../map/scales.js";
import { useAction } from "../state/use-load.js";
import { Facts } from "../ui/facts.js";
import { Failure, Waiting } from "../ui/states.js";
import { RUN_WORDS } from "../vocabulary.js";

const PHASES: Record<Progress["phase"], string> = {
  PREPARING: "Preparing",
  BASE_CASE: "Checking the day without vehicles",
  MAXIMIZING: "Finding the largest fleet",
  BRANCHING: "Trying discrete choices",
  MINIMIZING_COST: "Finding the cheapest plan",
  REPLAYING: "Replaying the plan",
  STUDYING: "Working through the study",
};

/** The chart follows the last reports only: the first bounds are far off, and would flatten the rest. */
const REPORTS_SHOWN = 40;

/** A run that is under way. */
export function RunProgress({ run, reports }: { run: Run; reports: Progress[] }): VNode {
  const cancelling = useAction();
  const last = reports.at(-1);
  const latest = (key: "gap" | "coneGap" | "envelopeGap"): number | undefined =>
    reports.findLast((report) => report[key] !== null)?.[key] ?? undefined;
  const gaps = { Gap: latest("gap"), "Cone gap": latest("coneGap"), "Envelope gap": latest("envelopeGap") };
  return (
    <>
      <div class="row">
        <h2>{RUN_WORDS[run.kind]}</h2>
        <button class="button" disabled={cancelling.busy} onClick={() => cancelling.start(() => cancelRun(run.id))}>
          Cancel
        </button>
      </div>
      <Waiting>{last ? PHASES[last.phase] : "Waiting for a worker"}</Waiting>
      {last?.fractionDone != null && <progress value={last.fractionDone} aria-label="Share of the work done" />}
      {last?.message && <p class="muted">{last.message}</p>}
      {run.kind === "CAPACITY" && <Bounds reports={reports} />}
      <Facts facts={Object.entries(gaps).map(([name, gap]) => gap !== undefined && [name, percent(gap, 2)])} />
      <Failure title="The run could not be cancelled" error={cancelling.error} />
    </>
  );
}

function Bounds({ reports }: { reports: Progress[] }): VNode | null {
  const bounded = reports.filter(({ lowerBound, upperBound }) => lowerBound !== null || upperBound !== null);
  if (bounded.length === 0) return null;
  const curves = Object.entries({ "At most": "upperBound", "Best replayed plan": "lowerBound" } as const).map(
    ([label, key], index) => {
      let bound: number | null = null;
      const samples = bounded.map((report, at): Sample => [at + 1, (bound = report[key] ?? bound)]);
      return { label, colour: SERIES_COLOURS[1 - index], value: fixed(bound), samples: samples.slice(-REPORTS_SHOWN) };
    },
  );
  const [[first]] = curves[0].samples;
  return (
    <Figure title="Bounds on the capacity" unit="vehicles a day, by round">
      <Plot
        label="The upper and lower bound, round by round"
        across={[first, Math.max(bounded.length, first + 5)]}
        reach={curves.flatMap(({ samples }) => samples.flatMap(([, bound]) => bound ?? []))}
        whole
      >
        {(x, y) => curves.map(({ samples, colour }) => <Curve samples={samples} x={x} y={y} colour={colour} />)}
      </Plot>
      <ChartKey entries={curves} />
    </Figure>
  );
}
