// The colour scales. Each runs from light to dark, or outward from white, so it reads without telling red from green.
import { fixed } from "../format.js";

export interface Scale {
  title: string;
  unit: string;
  /** A value at or above a break has the next colour. */
  breaks: number[];
  labels: string[];
  colours: string[];
}

export const COLOURS = {
  ink: "#16222e",
  paper: "#f4f6f8",
  noValue: "#b4bdc7",
  quietRoad: "#dde2e8",
  plainLine: "#7d8fa3",
  sop: "#0f74c4",
  charging: "#0c9380",
  feedingBack: "#b8478f",
  selection: "#7cc4ff",
};

/** After Okabe and Ito's palette for colour-blind readers, for charts with several series. */
export const SERIES_COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9"];

/** Plans hold to 1e-6, so a value that close to its limit is on it, not beyond it. */
const ON_THE_LIMIT = 2e-6;

export const VOLTAGE: Scale = {
  title: "Bus voltage",
  unit: "pu",
  breaks: [0.92, 0.95 - ON_THE_LIMIT, 0.97, 0.99, 1.01, 1.03, 1.05 + ON_THE_LIMIT],
  labels: ["0.92", "0.95", "0.97", "0.99", "1.01", "1.03", "1.05"],
  colours: ["#5c2406", "#a8480a", "#ee9433", "#fcdcae", "#ffffff", "#c5def0", "#6aaad6", "#1a569c"],
};

export const LOADING: Scale = {
  title: "Line loading",
  unit: "% of rating",
  breaks: [0.5, 0.75, 0.9, 1 + ON_THE_LIMIT],
  labels: ["50", "75", "90", "100"],
  colours: [COLOURS.plainLine, "#e8b931", "#ee8326", "#cf3f1e", "#6b0f22"],
};

export const CONGESTION: Scale = {
  title: "Road travel time",
  unit: "× free flow",
  breaks: [1.05, 1.15, 1.3, 1.5],
  labels: ["1.05", "1.15", "1.3", "1.5"],
  colours: [COLOURS.quietRoad, "#cfc8ea", "#ab9bdb", "#8167c2", "#4d2d91"],
};

const HEADROOM_COLOURS = ["#440154", "#414487", "#2a788e", "#22a884", "#7ad151", "#fde725"];
const ROUND_KILOWATTS = [0, 1, 2, 3, 4, 5].flatMap((power) =>
  [10, 15, 20, 30, 40, 50, 70].map((digits) => digits * 10 ** power),
);

/** Round breaks, spread over the headroom that most buses have. */
export function headroomScale(kilowatts: (number | null | undefined)[]): Scale {
  const sorted = kilowatts.filter((value) => value != null).sort((a, b) => a - b);
  const [low, high] = [0.1, 0.9].map((share) => {
    const value = sorted[Math.floor(share * sorted.length)] ?? 1000;
    return ROUND_KILOWATTS.findLastIndex((round) => round <= value);
  });
  const stride = Math.min(Math.max(Math.round((high - low) / 4), 1), 10);
  const first = Math.min(low + 1, ROUND_KILOWATTS.length - 1 - 4 * stride);
  const breaks = [0, 1, 2, 3, 4].map((at) => ROUND_KILOWATTS[first + at * stride]);
  const inMegawatts = breaks[4] >= 2000;
  return {
    title: "Bus headroom",
    unit: inMegawatts ? "MW" : "kW",
    breaks,
    labels: breaks.map((value) => (inMegawatts ? String(value / 1000) : fixed(value))),
    colours: HEADROOM_COLOURS,
  };
}

/** The position of a value's colour; −1 for no value. */
export function classify({ breaks }: Scale, value: number | null | undefined): number {
  return value == null ? -1 : breaks.findLastIndex((edge) => value >= edge) + 1;
}
