// Equilibrium beside tap-b, and a day with peaks beside one equilibrium.
// VOLTLANE_BENCH_TAPB names a serial build of tap-b (github.com/spartalab/tap-b). Without it the first rows stand alone.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { importFiles } from "../src/formats/index.js";
import { runTraffic } from "../src/traffic/index.js";
import type { Twin } from "../src/twin/index.js";
import { type Comparison, dataPath, timed, TRAFFIC_PEAKS } from "./harness.js";

const GAP = 1e-6;
const REPEATS = 3;

interface Network {
  name: string;
  stem: string;
  distanceWeight: number;
  tollWeight: number;
}

const CHICAGO = {
  name: "Chicago Sketch",
  stem: "Chicago-Sketch/ChicagoSketch",
  distanceWeight: 0.04,
  tollWeight: 0.02,
};
const WINNIPEG = { name: "Winnipeg", stem: "Winnipeg/Winnipeg", distanceWeight: 0, tollWeight: 0 };

const pathOf = ({ stem }: Network, kind: string): string => dataPath("data", "tntp", `${stem}_${kind}.tntp`);

async function readTwin(network: Network): Promise<Twin> {
  const paths = ["net", "trips"].map((kind) => pathOf(network, kind));
  const files = paths.map((path) => ({ name: basename(path), bytes: readFileSync(path) }));
  return (await importFiles(files, { distanceWeight: network.distanceWeight, tollWeight: network.tollWeight })).twin;
}

/** The objective of the first step. */
function solve(twin: Twin): number {
  const { converged, warnings, steps } = runTraffic(twin, { gap: GAP });
  if (!converged) throw new Error(warnings.join("\n"));
  return steps[0].beckmannObjective;
}

/** The time that tap-b reports for its iterations, which leaves out reading the files and building its first bushes. */
function timeTapB(program: string, network: Network, objective: number): number {
  const folder = mkdtempSync(join(tmpdir(), "voltlane-tapb-"));
  try {
    const weights = `<DISTANCE FACTOR> ${network.distanceWeight}\n<TOLL FACTOR> ${network.tollWeight}\n`;
    writeFileSync(join(folder, "net.txt"), readFileSync(pathOf(network, "net")));
    writeFileSync(join(folder, "trips.txt"), weights + readFileSync(pathOf(network, "trips"), "utf8"));
    writeFileSync(
      join(folder, "settings.txt"),
      `<NETWORK FILE> net.txt\n<TRIPS FILE> trips.txt\n<FILE PATH> ./\n<DATA PATH> ./\n<CONVERGENCE GAP> ${GAP}\n<MAX RUN TIME> 120\n`,
    );
    const seconds = Array.from({ length: REPEATS }, () => {
      const log = execFileSync(resolve(program), ["settings.txt"], { cwd: folder, encoding: "utf8" });
      const last = [...log.matchAll(/obj ([\d.]+).*time ([\d.]+)/g)].at(-1);
      if (!last || Math.abs(Number(last[1]) / objective - 1) > 10 * GAP)
        throw new Error(`tap-b did not reach the objective ${objective} on ${network.name}:\n${log.slice(-1000)}`);
      return Number(last[2]);
    });
    return seconds.sort((a, b) => a - b)[REPEATS >> 1];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function equilibrium(network: Network, twin: Twin): Promise<Comparison> {
  let objective = 0;
  const seconds = await timed(() => (objective = solve(twin)), REPEATS);
  const row = { work: `equilibrium at gap 1e-6, ${network.name}`, seconds, target: "within 1.5×" };
  const program = process.env.VOLTLANE_BENCH_TAPB;
  if (!program) return { ...row, note: "set VOLTLANE_BENCH_TAPB to compare" };
  const peer = timeTapB(program, network, objective);
  return { ...row, beside: { name: "tap-b", seconds: peer }, met: seconds <= 1.5 * peer };
}

export default async function* (): AsyncIterable<Comparison> {
  const chicago = await readTwin(CHICAGO);
  const cold = await equilibrium(CHICAGO, chicago);
  yield cold;
  yield await equilibrium(WINNIPEG, await readTwin(WINNIPEG));

  const trips = chicago.roads.trips.map((trip) => ({ ...trip, profile: "peaks" }));
  const withPeaks = { ...chicago, profiles: { peaks: TRAFFIC_PEAKS }, roads: { ...chicago.roads, trips } };
  const seconds = await timed(() => solve(withPeaks), REPEATS);
  yield {
    work: "a semi-dynamic day with peaks, Chicago Sketch",
    seconds,
    beside: { name: "one cold equilibrium", seconds: cold.seconds },
    target: "at most 15×",
    met: seconds <= 15 * cold.seconds,
  };
}
