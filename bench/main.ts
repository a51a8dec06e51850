// Runs every bench/*.bench.ts, or those named on the command line, and prints one Markdown table.
import { readdirSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import type { Benchmark, Comparison } from "./harness.js";

const duration = (seconds: number): string =>
  seconds < 1 ? `${(seconds * 1000).toPrecision(3)} ms` : `${seconds.toPrecision(3)} s`;

function line({ work, seconds, beside, target, met, note }: Comparison): string {
  const reference = beside
    ? [`${beside.name}, ${duration(beside.seconds)}`, (seconds / beside.seconds).toPrecision(3)]
    : ["", ""];
  const verdict = met === undefined ? "not judged" : met ? "met" : "missed";
  return `| ${[work, duration(seconds), ...reference, target, verdict, note ?? ""].join(" | ")} |`;
}

const available = readdirSync(import.meta.dirname).flatMap((file) => /^(.*)\.bench\.ts$/.exec(file)?.[1] ?? []);
const chosen = process.argv.length > 2 ? process.argv.slice(2) : available;
const unknown = chosen.filter((name) => !available.includes(name));
if (unknown.length > 0) {
  console.error(`No benchmark is called ${unknown.join(", ")}. Choose from: ${available.join(", ")}.`);
  process.exit(2);
}

console.log(
  `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}\n`,
);
console.log("| work | time | beside | ratio | target | verdict | note |\n|---|---|---|---|---|---|---|");
for (const name of chosen) {
  const { default: benchmark } = (await import(`./${name}.bench.ts`)) as { default: Benchmark };
  for await (const comparison of benchmark()) console.log(line(comparison));
}
