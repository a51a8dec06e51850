// The tabs beside the map: the result, the scenario, the studies and the list of runs.
import { ArrowLeft, Gauge } from "lucide-preact";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type RunRequest, startRun } from "../client/runs.js";
import { makesPlan, type Run, type RunEntry, type Scenario, type Twin } from "../client/types.js";
import { count } from "../format.js";
import { useAction } from "../state/use-load.js";
import type { ChangeView } from "../state/use-view.js";
import type { WorkspaceData } from "../state/use-workspace.js";
import type { View } from "../state/view.js";
import { Tabs } from "../ui/controls.js";
import { Empty, Failure } from "../ui/states.js";
import { HeadroomReport } from "./headroom-report.js";
import type { Places } from "./limits.js";
import { CapacityReport, FleetCheckReport } from "./plan-result.js";
import { RunList } from "./run-list.js";
import { RunView } from "./run-view.js";
import { savedAs, ScenarioForm } from "./scenario-form.js";
import { StudyForms } from "./study-forms.js";
import { SweepReport } from "./sweep-report.js";
import { UncertaintyReport } from "./uncertainty-report.js";
import { UpgradeReport } from "./upgrade-report.js";

const TAB_WORDS = { result: "Result", scenario: "Scenario", studies: "Studies", runs: "Runs" };

interface SidePanelProps {
  twin: Twin;
  defaultScenario: Scenario;
  data: WorkspaceData;
  view: View;
  change: ChangeView;
  reloadTwin(): void;
}

/** The change of view that opens a run. */
function viewOfRun({ id, kind }: Pick<RunEntry, "id" | "kind">): Partial<View> {
  if (makesPlan({ kind })) return { run: id, tab: "result", buses: "voltage", minutes: undefined };
  return { study: id, tab: "studies", ...(kind === "HEADROOM" && { buses: "least-headroom" }) };
}

export function SidePanel({ twin, defaultScenario, data, view, change, reloadTwin }: SidePanelProps): VNode {
  const { run, study, limits, plan, headroom } = data;
  const [edited, setEdited] = useState<Scenario>();
  const saved = twin.scenarios.find(({ name }) => name === "default") ?? twin.scenarios[0];
  const scenario = edited ?? run.value?.scenario ?? saved?.scenario ?? defaultScenario;
  const solving = useAction();

  const open = (entry: Pick<RunEntry, "id" | "kind">): void => change(viewOfRun(entry), { remember: true });
  async function start(request: RunRequest): Promise<void> {
    open({ id: await startRun(twin.id, scenario, request), kind: request.kind });
    reloadTwin();
  }
  const solve = (): void => solving.start(() => start({ kind: "CAPACITY" }));
  const places: Places = {
    network: plan.value?.network,
    show: (selected, minutes = view.minutes) => change({ selected, minutes, buses: "voltage" }),
  };

  function report({ result, fleetCheck, scenario, ...others }: Run): VNode | null {
    const { sweep, upgrades, uncertainty } = others;
    if (result) return <CapacityReport {...{ result, scenario, limits, places }} />;
    if (fleetCheck) return <FleetCheckReport result={fleetCheck} {...{ scenario, limits, places }} />;
    if (upgrades) return <UpgradeReport result={upgrades} places={places} />;
    if (uncertainty) return <UncertaintyReport result={uncertainty} places={places} />;
    if (sweep)
      return (
        <SweepReport
          result={sweep}
          places={places}
          shown={data.runId}
          onOpen={(id) => change({ run: id, buses: "voltage" })}
        />
      );
    const showBus = (id: string): void => change({ selected: { layer: "buses", id }, buses: "least-headroom" });
    return others.headroom && <HeadroomReport result={others.headroom} dataset={headroom.value} onShow={showBus} />;
  }

  function resultTab(): VNode {
    if (data.runId) return <RunView followed={run} twin={twin} children={report} />;
    const { buses, stations, links } = twin.counts;
    return (
      <Empty icon={<Gauge />} title="Not solved yet">
        <p>
          This twin has {count(buses, "bus", "buses")}, {count(links, "road link")} and{" "}
          {count(stations, "charging station")}.{" "}
          {stations > 0
            ? "Solve it to see how many electric vehicles it can host."
            : "Import a table of stations into it, so that vehicles have somewhere to charge. Headroom needs none."}
        </p>
        <button class="button primary" disabled={solving.busy} onClick={solve}>
          Solve
        </button>
        <button class="button quiet" onClick={() => change({ tab: "scenario" })}>
          Set the scenario first
        </button>
        <Failure title="This cannot be solved" error={solving.error} />
      </Empty>
    );
  }

  function studiesTab(): VNode {
    if (view.study)
      return (
        <>
          <button class="link row" onClick={() => change({ study: undefined }, { remember: true })}>
            <ArrowLeft size={14} /> Start another study
          </button>
          <RunView followed={study} twin={twin} children={report} />
        </>
      );
    const name = savedAs(twin, scenario)?.name;
    return (
      <>
        <p class="muted">Studies use the settings on the Scenario tab{name && `, saved as “${name}”`}.</p>
        <StudyForms twin={twin} scenario={scenario} start={start} />
      </>
    );
  }

  const content: Record<View["tab"], () => VNode> = {
    result: resultTab,
    scenario: () => (
      <ScenarioForm {...{ twin, scenario, solving }} onChange={setEdited} onSolve={solve} onSaved={reloadTwin} />
    ),
    studies: studiesTab,
    runs: () => <RunList runs={twin.runs} shown={[data.runId, view.study]} onOpen={open} />,
  };
  function onTab(tab: View["tab"]): void {
    change({ tab });
    // Other clients start runs too.
    if (tab === "runs") reloadTwin();
  }
  return (
    <div class="panel">
      <Tabs label="Panels" options={TAB_WORDS} value={view.tab} onChange={onTab} />
      <div key={view.tab} class="stack" role="tabpanel" aria-labelledby={`tab-${view.tab}`}>
        {content[view.tab]()}
      </div>
    </div>
  );
}
