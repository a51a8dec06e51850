// Results go to standard output and everything else to standard error. No user's text reaches either unescaped.
import { once } from "node:events";
import { describeProblem, type Problem } from "../twin/index.js";
import { printable } from "./text.js";

export const BAD_INPUT = 2;

const PROBLEMS_SHOWN = 50;

const asText = (lines: readonly string[]): string => lines.map((line) => `${printable(line)}\n`).join("");

/** Writes to standard output, and waits while its reader is behind. */
export async function write(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, "drain");
}

export function printLines(lines: readonly string[]): Promise<void> {
  return write(asText(lines));
}

/** A file's content: as it is for a file or a pipe, and escaped for a terminal. */
export function printFile(content: string): Promise<void> {
  return process.stdout.isTTY ? printLines(content.trimEnd().split(/\r?\n/)) : write(content);
}

/** Writes a result's steps one at a time, since a city's day is more text than one string holds. */
export async function printJson(result: object): Promise<void> {
  const json = (value: unknown): string => printable(JSON.stringify(value));
  const { steps, ...rest } = result as { steps?: unknown[] };
  if (!steps) return write(`${json(result)}\n`);
  const opening = json({ ...rest, steps: [] }).slice(0, -"]}".length);
  await write(opening);
  for (const [at, step] of steps.entries()) await write(`${at > 0 ? "," : ""}${json(step)}`);
  await write("]}\n");
}

/** Prints the result as JSON, or as the text that `view` makes of it. */
export function printResult<Result extends object>(
  result: Result,
  flags: { json?: boolean },
  view: (result: Result) => string[],
): Promise<void> {
  return flags.json ? printJson(result) : printLines(view(result));
}

export function say(...lines: string[]): void {
  process.stderr.write(asText(lines));
}

export function sayProblems(problems: readonly Problem[], most = PROBLEMS_SHOWN): void {
  for (const problem of problems.slice(0, most)) say(`error: ${describeProblem(problem)}`);
  if (problems.length > most) say(`… and ${problems.length - most} more problems. voltlane validate lists them all.`);
}
