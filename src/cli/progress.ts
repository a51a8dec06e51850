// Progress on standard error: one redrawn bar on a terminal, plain lines elsewhere. It is drawn when a report arrives
// and never by a timer, which a solve would block. The cursor stays visible, so Ctrl-C leaves nothing to restore.
import stringWidth from "string-width";
import type { Phase, Progress, SolveOptions } from "../capacity/results.js";
import { say } from "./output.js";
import { percent, printable, room } from "./text.js";

const BAR_WIDTH = 20;
const CLEAR_LINE = "\r\x1b[2K";
const REDRAW_MS = 80;
const NEW_LINE_MS = 2000;

/** What each phase is called, and roughly how much of a solve is behind when it starts. */
const PHASES: Record<Phase, { label: string; from: number }> = {
  PREPARING: { label: "Preparing", from: 0 },
  BASE_CASE: { label: "The day without EVs", from: 0.05 },
  MAXIMIZING: { label: "Maximising", from: 0.1 },
  BRANCHING: { label: "Branching", from: 0.5 },
  MINIMIZING_COST: { label: "Cheapest plan", from: 0.75 },
  REPLAYING: { label: "Replaying", from: 0.95 },
  STUDYING: { label: "Studying", from: 0 },
};

function shareDone({ phase, fractionDone, iteration }: Progress): number {
  if (fractionDone !== undefined) return fractionDone;
  const { from } = PHASES[phase];
  const next = Object.values(PHASES).find((later) => later.from > from)?.from ?? 1;
  return from + ((next - from) * iteration) / (iteration + 10);
}

function describe({ phase, iteration, lowerBound, upperBound, gap, fractionDone, message }: Progress): string {
  const details = [
    fractionDone === undefined && iteration > 0 && `round ${iteration}`,
    upperBound !== undefined && `${lowerBound ? `${room(lowerBound)} to` : "at most"} ${room(upperBound)} EVs`,
    lowerBound && gap !== undefined && `gap ${percent(gap, 2)}`,
  ];
  return [message ?? PHASES[phase].label, ...details].filter(Boolean).join(", ");
}

function drawBar(share: number, text: string): void {
  const filled = Math.round(Math.min(1, share) * BAR_WIDTH);
  const line = [..."█".repeat(filled).padEnd(BAR_WIDTH, "░"), " ", ...printable(text)];
  // A line that wraps could not be cleared.
  while (line.length > 0 && stringWidth(line.join("")) >= (process.stderr.columns || 80)) line.pop();
  process.stderr.write(CLEAR_LINE + line.join(""));
}

/** Runs a calculation with its progress shown, and clears the bar however it ends. */
export async function withProgress<Result>(
  flags: { quiet?: boolean },
  calculate: (options: SolveOptions) => Result | Promise<Result>,
): Promise<Result> {
  if (flags.quiet) return calculate({});
  const asBar = process.stderr.isTTY && process.env.TERM !== "dumb";
  let shown: { phase?: Phase; at: number } = { at: -Infinity };
  let share = 0;
  const onProgress = (progress: Progress): void => {
    share = Math.max(share, shareDone(progress));
    const now = performance.now();
    if (progress.phase === shown.phase && now - shown.at < (asBar ? REDRAW_MS : NEW_LINE_MS)) return;
    shown = { phase: progress.phase, at: now };
    if (asBar) drawBar(share, describe(progress));
    else say(describe(progress));
  };
  try {
    return await calculate({ onProgress });
  } finally {
    if (asBar) process.stderr.write(CLEAR_LINE);
  }
}
