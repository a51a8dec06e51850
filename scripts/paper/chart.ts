// A line chart as SVG. It has its own background, so that it reads on a dark page too.
import { scaleLinear } from "d3-scale";

export interface Point {
  x: number;
  y: number;
  label?: string;
}

export interface Series {
  name: string;
  colour: string;
  points: Point[];
  dashed?: boolean;
  /** Points with labels get a marker, and the label on this side of it. */
  labels?: "above" | "below";
}

export interface Chart {
  title: string;
  xTitle: string;
  yTitle: string;
  xTicks: number[];
  series: Series[];
}

/** From Okabe and Ito's palette for colour-blind readers. */
export const COLOURS = { blue: "#0072b2", vermilion: "#d55e00", green: "#009e73" };

const [WIDTH, HEIGHT] = [720, 400];
const PLOT = { left: 70, right: WIDTH - 24, top: 76, bottom: HEIGHT - 56 };
/** Room between the outermost points and the plot's edges, for their labels. */
const INSET = { x: 46, y: 22 };
const LABEL = { above: 10, below: 20, aside: 16, steep: 20 };
const LEGEND = { y: 54, swatch: 24, perLetter: 7, gap: 20 };

type Attributes = Record<string, string | number>;

function element(name: string, attributes: Attributes, content = ""): string {
  const written = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === "number" ? Number(value.toFixed(1)) : value}"`,
  );
  return `<${name}${written.join("")}>${content}</${name}>`;
}

function text(x: number, y: number, content: string, attributes: Attributes = {}): string {
  const escaped = content.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return element("text", { x, y, "text-anchor": "middle", ...attributes }, escaped);
}

function stroke({ colour, dashed }: Series): Attributes {
  return { fill: "none", stroke: colour, "stroke-width": 2, ...(dashed && { "stroke-dasharray": "6 4" }) };
}

function legend(series: Series[]): string[] {
  let next = PLOT.left;
  return series.flatMap((entry) => {
    const [start, end] = [next, next + LEGEND.swatch];
    next = end + entry.name.length * LEGEND.perLetter + LEGEND.gap;
    return [
      element("line", { x1: start, x2: end, y1: LEGEND.y - 4, y2: LEGEND.y - 4, ...stroke(entry) }),
      text(end + 6, LEGEND.y, entry.name, { "text-anchor": "start" }),
    ];
  });
}

function curve(series: Series, points: Point[]): string[] {
  const path = points.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");
  const below = series.labels === "below";
  const halo = { fill: series.colour, stroke: "white", "stroke-width": 3, "paint-order": "stroke" };
  const markers = points.flatMap(({ x, y, label }, at) => {
    if (!label) return [];
    // On a slope, a label steps aside to where the line has moved away from it.
    const rise = (points[at - 1]?.y ?? y) - (points[at + 1]?.y ?? y);
    const aside = below && Math.abs(rise) > LABEL.steep ? Math.sign(rise) * LABEL.aside : 0;
    const marker = element("circle", { cx: x, cy: y, r: 4, fill: series.colour });
    return [marker, text(x + aside, y + (below ? LABEL.below : -LABEL.above), label, halo)];
  });
  return [element("polyline", { points: path, ...stroke(series) }), ...markers];
}

export function drawChart({ title, xTitle, yTitle, xTicks, series }: Chart): string {
  const extent = (values: number[]): number[] => [Math.min(...values), Math.max(...values)];
  const heights = series.flatMap(({ points }) => points.map((point) => point.y));
  const x = scaleLinear(extent(xTicks), [PLOT.left + INSET.x, PLOT.right - INSET.x]);
  const y = scaleLinear(extent(heights), [PLOT.bottom - INSET.y, PLOT.top + INSET.y]).nice(6);
  const parts = [
    element("title", {}, title),
    element("rect", { width: WIDTH, height: HEIGHT, fill: "white" }),
    text(PLOT.left, 28, title, { "text-anchor": "start", "font-size": 16, "font-weight": "bold" }),
    ...legend(series),
    ...y
      .ticks(6)
      .flatMap((tick) => [
        element("line", { x1: PLOT.left, x2: PLOT.right, y1: y(tick), y2: y(tick), stroke: "#e3e3e3" }),
        text(PLOT.left - 8, y(tick) + 4, y.tickFormat(6)(tick), { "text-anchor": "end" }),
      ]),
    ...xTicks.map((tick) => text(x(tick), PLOT.bottom + 18, String(tick))),
    text((PLOT.left + PLOT.right) / 2, HEIGHT - 14, xTitle),
    text(-(PLOT.top + PLOT.bottom) / 2, 22, yTitle, { transform: "rotate(-90)" }),
    ...series.flatMap((entry) =>
      curve(
        entry,
        entry.points.map((point) => ({ ...point, x: x(point.x), y: y(point.y) })),
      ),
    ),
  ];
  const style = { "font-family": "Helvetica, Arial, sans-serif", "font-size": 13, fill: "#222222" };
  const frame = {
    xmlns: "http://www.w3.org/2000/svg",
    width: WIDTH,
    height: HEIGHT,
    viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
  };
  return `${element("svg", { ...frame, role: "img", ...style }, `\n${parts.join("\n")}\n`)}\n`;
}
