// What all charts share: a drawing as large as its container, two linear axes, and a key.
import { type ScaleLinear, scaleLinear } from "d3-scale";
import { line } from "d3-shape";
import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

export type Axis = ScaleLinear<number, number>;

export interface PlotProps {
  /** What a screen reader says in place of the drawing. */
  label: string;
  across: [number, number];
  /** Values that the vertical axis must reach. */
  reach: number[];
  /** Labels along the bottom; round numbers when absent. */
  ticks?: [at: number, label: string][];
  /** Whether the vertical axis counts things. */
  whole?: boolean;
  onPick?(across: number): void;
  children(x: Axis, y: Axis): ComponentChildren;
}

const MARGIN = { top: 6, right: 10, bottom: 20 };
const DIGIT_PIXELS = 6.2;

export function Plot({ label, across, reach, ticks, whole, onPick, children }: PlotProps): VNode {
  const frame = useRef<HTMLDivElement>(null);
  const [{ width, height }, setSize] = useState({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => setSize(contentRect));
    observer.observe(frame.current!);
    return () => observer.disconnect();
  }, []);

  const [low, high] = reach.length > 0 ? [Math.min(...reach), Math.max(...reach)] : [0, 0];
  const air = (high - low || 1) * 0.06;
  const y = scaleLinear([low === 0 ? 0 : low - air, high + air], [height - MARGIN.bottom, MARGIN.top]);
  const levelCount = height < 110 ? 3 : 4;
  const levels = y.ticks(levelCount).filter((level) => !whole || Number.isInteger(level));
  const write = whole ? y.tickFormat(levelCount, ",d") : y.tickFormat(levelCount);
  const left = 8 + DIGIT_PIXELS * Math.max(...levels.map((level) => write(level).length));
  const x = scaleLinear(across, [left, width - MARGIN.right]);
  const marks = ticks ?? x.ticks(4).map((at) => [at, x.tickFormat(4)(at)] as const);
  const needed = DIGIT_PIXELS * marks.reduce((sum, [, words]) => sum + words.length + 1, 0);
  const every = Math.ceil(needed / Math.max(width - left, 1));
  const pick = (event: MouseEvent): void =>
    onPick?.(x.invert(event.clientX - frame.current!.getBoundingClientRect().left));

  return (
    <div class={onPick ? "plot pickable" : "plot"} ref={frame} onClick={pick}>
      {width > 0 && (
        <svg width={width} height={height} role="img" aria-label={label}>
          {levels.map((level) => (
            <g transform={`translate(0,${y(level)})`}>
              <line class={level === 0 ? "rule zero" : "rule"} x1={left} x2={width - MARGIN.right} />
              <text x={left - 6} dy="0.32em" text-anchor="end">
                {write(level)}
              </text>
            </g>
          ))}
          {marks
            .filter((_, at) => at % every === 0)
            .map(([at, words]) => (
              <text x={Math.min(x(at), width - (DIGIT_PIXELS * words.length) / 2)} y={height - 5} text-anchor="middle">
                {words}
              </text>
            ))}
          {children(x, y)}
        </svg>
      )}
    </div>
  );
}

export type Sample = [across: number, value: number | null | undefined];

/** A line with a gap wherever a value is missing. */
export function Curve(props: { samples: Sample[]; x: Axis; y: Axis; colour: string; dashed?: boolean }): VNode {
  const { samples, x, y, colour, dashed } = props;
  const path = line<Sample>(
    ([at]) => x(at),
    ([, value]) => y(value!),
  ).defined(([, value]) => value != null);
  return <path class="curve" d={path(samples) ?? ""} stroke={colour} stroke-dasharray={dashed ? "4 4" : undefined} />;
}

export interface KeyEntry {
  label: string;
  colour: string;
  value?: string;
}

export function ChartKey({ entries }: { entries: KeyEntry[] }): VNode {
  return (
    <ul class="chart-key">
      {entries.map(({ label, colour, value }) => (
        <li title={label}>
          <i style={{ background: colour }} />
          <span>{label}</span> {value && <b>{value}</b>}
        </li>
      ))}
    </ul>
  );
}

export function Figure(props: { title: string; unit: string; children: ComponentChildren }): VNode {
  return (
    <figure class="chart" aria-label={props.title}>
      <figcaption>
        {props.title} <small>{props.unit}</small>
      </figcaption>
      {props.children}
    </figure>
  );
}
