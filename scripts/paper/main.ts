// `npm run paper`: solves the demo as the paper solves its case, prints the tables, and refreshes docs/paper.md.
import { readFileSync, writeFileSync } from "node:fs";
import { format } from "prettier";
import { parseCase } from "../../src/twin/index.js";
import { runExperiments } from "./experiments.js";
import { fillSection } from "./page.js";
import { chargingPlot, sopPlot, travelTimePlot, withoutTrafficPlot } from "./plots.js";
import { baseCaseTable, sopTable, travelTimeTable, withoutTrafficTable } from "./tables.js";

const SECTIONS = [
  { name: "base-case", title: "Table 1: the base case", table: baseCaseTable, plot: chargingPlot },
  { name: "travel-time", title: "Table 2: the travel time index", table: travelTimeTable, plot: travelTimePlot },
  { name: "sop", title: "Table 3: the size of the SOPs", table: sopTable, plot: sopPlot },
  { name: "without-traffic", title: "Without traffic", table: withoutTrafficTable, plot: withoutTrafficPlot },
];

const inProject = (path: string): URL => new URL(`../../${path}`, import.meta.url);

const demo = parseCase(JSON.parse(readFileSync(inProject("examples/demo.json"), "utf8")), "examples/demo.json");
const experiments = await runExperiments(demo, {
  travelTimeIndices: [1.1, 1.2, 1.3, 1.4, 1.5, 1.6],
  sopRatingsMva: [0, 2, 4, 6, 8, 10],
  onSolved: (change, { capacity }) => console.error(`${capacity} vehicles with ${JSON.stringify(change)}`),
});

let page = readFileSync(inProject("docs/paper.md"), "utf8");
for (const { name, title, table, plot } of SECTIONS) {
  const markdown = await format(table(experiments), { parser: "markdown" });
  console.log(`\n${title}\n\n${markdown}`);
  page = fillSection(page, name, markdown.trimEnd());
  writeFileSync(inProject(`docs/paper-${name}.svg`), plot(experiments));
}
writeFileSync(inProject("docs/paper.md"), page);
console.error("The tables are in docs/paper.md, and the plots in docs/paper-*.svg.");
