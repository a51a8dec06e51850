// A chart of the day, with the chosen time marked and its values in the key.
import { area } from "d3-shape";
import type { VNode } from "preact";
import { type Day, stepIndex } from "../client/gis.js";
import { clock, fixed, MINUTES_PER_DAY } from "../format.js";
import { type Axis, ChartKey, Curve, Figure, Plot } from "./plot.js";

export interface DaySeries {
  label: string;
  colour: string;
  /** In the order of the day's steps. */
  values: (number | null)[];
}

export interface DayFigure {
  title: string;
  unit: string;
  /** Decimals in the key. The axis spans at least ten of the last, so that rounding noise stays flat. */
  digits: number;
  series: DaySeries[];
  /** Stacked bars, or the band between two series; lines when absent. */
  form?: "bars" | "band";
  /** Drawn as dashed lines. */
  limits?: number[];
  /** The value that the axis always reaches; zero when absent. */
  base?: number;
  /** What a missing value means. */
  missing?: string;
}

export interface Time {
  minutes: number;
  onChange(minutes: number): void;
}

const HOURS = [0, 6, 12, 18, 24].map((hour): [number, string] => [hour * 60, clock(hour * 60)]);

export function DayChart({ figure, day, time }: { figure: DayFigure; day: Day; time: Time }): VNode {
  const { title, unit, digits, series, form, limits = [], base = 0, missing } = figure;
  const { steps, stepMinutes } = day;
  const now = stepIndex(day, time.minutes);
  const bars = form === "bars" ? stack(series, steps.length) : [];
  const values = form === "bars" ? bars.flatMap(({ to }) => to) : series.flatMap(({ values }) => values);
  const middle = (at: number): number => (steps[at] + 0.5) * stepMinutes;
  const startOf = (minutes: number): number => Math.floor(minutes / stepMinutes) * stepMinutes;

  function marks(x: Axis, y: Axis): VNode | VNode[] {
    const width = (x(stepMinutes) - x(0)) * 0.8;
    if (form === "bars")
      return bars.map(({ at, from, to, colour }) => (
        <rect
          x={x(middle(at)) - width / 2}
          width={width}
          y={y(Math.max(from, to))}
          height={Math.abs(y(from) - y(to))}
          fill={colour}
        />
      ));
    const band = area<number>(
      (_, at) => x(middle(at)),
      (_, at) => y(series[0].values[at] ?? base),
      (_, at) => y(series[1].values[at] ?? base),
    );
    return (
      <>
        {form === "band" && <path class="band" d={band(steps) ?? ""} />}
        {series.toReversed().map(({ values, colour }) => (
          <>
            <Curve samples={values.map((value, at) => [middle(at), value])} x={x} y={y} colour={colour} />
            {values[now] != null && <circle cx={x(middle(now))} cy={y(values[now])} r={3} fill={colour} />}
          </>
        ))}
      </>
    );
  }

  const reading = (value: number | null): string => (value === null && missing ? missing : fixed(value, digits));
  return (
    <Figure title={title} unit={unit}>
      <Plot
        label={`${title} over the day, in ${unit}`}
        across={[0, MINUTES_PER_DAY]}
        reach={[base, base + 10 ** (1 - digits), ...limits, ...values.filter((value) => value !== null)]}
        ticks={HOURS}
        onPick={(minutes) => time.onChange(startOf(Math.min(Math.max(minutes, 0), MINUTES_PER_DAY - 1)))}
      >
        {(x, y) => (
          <>
            <rect class="now" x={x(startOf(time.minutes))} width={x(stepMinutes) - x(0)} y={0} height={y.range()[0]} />
            {limits.map((limit) => (
              <line class="limit" x1={x(0)} x2={x(MINUTES_PER_DAY)} y1={y(limit)} y2={y(limit)} />
            ))}
            {marks(x, y)}
          </>
        )}
      </Plot>
      <ChartKey entries={series.map(({ label, colour, values }) => ({ label, colour, value: reading(values[now]) }))} />
    </Figure>
  );
}

/** Positive values pile up from zero, and negative ones down. */
function stack(series: DaySeries[], steps: number): { at: number; from: number; to: number; colour: string }[] {
  return Array.from({ length: steps }, (_, at) => {
    const piles = { up: 0, down: 0 };
    return series.map(({ values, colour }) => {
      const value = values[at] ?? 0;
      const pile = value < 0 ? "down" : "up";
      return { at, from: piles[pile], to: (piles[pile] += value), colour };
    });
  }).flat();
}
