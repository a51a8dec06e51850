import type { VNode } from "preact";
import type { SweepResult } from "../client/types.js";
import { Curve, Figure, Plot, type Sample } from "../charts/plot.js";
import { vehicles } from "../format.js";
import { SERIES_COLOURS } from "../map/scales.js";
import { Warnings } from "../ui/states.js";
import { describeLimit, STATUS_WORDS } from "../vocabulary.js";
import type { Places } from "./limits.js";
import { SWEEP_SETTINGS } from "./study-forms.js";

interface SweepReportProps {
  result: SweepResult;
  places: Places;
  /** The run that the map shows. */
  shown?: string;
  onOpen(runId: string): void;
}

export function SweepReport({ result: { setting, rows }, places, shown, onOpen }: SweepReportProps): VNode {
  const { words, unit } = SWEEP_SETTINGS[setting] ?? { words: setting };
  const label = (value: number | boolean): string => (typeof value === "number" ? String(value) : value ? "Yes" : "No");
  const samples = rows.map(({ value, capacity }): Sample => [Number(value), capacity]).sort(([a], [b]) => a - b);
  const [low, high] = [samples[0][0], samples.at(-1)![0]];
  const margin = (high - low || 1) / 20;
  return (
    <>
      <h2>
        Sweep: {words} <small>{unit}</small>
      </h2>
      <Figure title="Hosting capacity" unit="vehicles a day">
        <Plot
          label={`Hosting capacity against ${words}`}
          across={[low - margin, high + margin]}
          reach={[0, ...rows.flatMap(({ capacity }) => capacity ?? [])]}
          ticks={rows.length <= 7 ? rows.map(({ value }) => [Number(value), label(value)]) : undefined}
          whole
        >
          {(x, y) => (
            <>
              <Curve samples={samples} x={x} y={y} colour={SERIES_COLOURS[0]} />
              {samples.map(
                ([at, value]) => value != null && <circle cx={x(at)} cy={y(value)} r={3.5} fill={SERIES_COLOURS[0]} />,
              )}
            </>
          )}
        </Plot>
      </Figure>
      <Warnings warnings={[...new Set(rows.flatMap(({ warnings }) => warnings))]} />
      <ol aria-label="Capacity for each value">
        {rows.map(({ value, capacity, status, limits: [first], runId }) => (
          <li>
            <button class="entry" aria-current={!!runId && runId === shown} onClick={() => runId && onOpen(runId)}>
              <span>
                <b>
                  {label(value)} {unit}
                </b>
                <small>{first && describeLimit(places.network, first)}</small>
              </span>
              <span class="amount">
                {vehicles(capacity)}
                <small>{STATUS_WORDS[status]}</small>
              </span>
            </button>
          </li>
        ))}
      </ol>
      <small>Choose a value to see its day on the map.</small>
    </>
  );
}
