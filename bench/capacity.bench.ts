// Hosting capacity: the two methods beside each other, cities beside a town, and a city with real roads.
import { fork } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { importFiles, type ImportOptions } from "../src/formats/index.js";
import { type Case, type CaseInput, parseCase, type Twin } from "../src/twin/index.js";
import { type Comparison, dataPath, TRAFFIC_PEAKS } from "./harness.js";
import type { SolveJob, SolveTiming } from "./solve-process.js";

const readCase = (name: string): Case => parseCase(JSON.parse(readFileSync(dataPath("cases", `${name}.json`), "utf8")));

async function imported(paths: string[], options: ImportOptions = {}): Promise<Twin> {
  const files = paths.map((path) => ({ name: path, bytes: readFileSync(dataPath("data", path)) }));
  return (await importFiles(files, options)).twin;
}

/** In a process of its own, so that the memory is that of this case alone. */
async function timeSolve(job: SolveJob): Promise<SolveTiming> {
  const child = fork(new URL("solve-process.ts", import.meta.url));
  child.send(job);
  const [timing] = await Promise.race([once(child, "message"), once(child, "exit").then(() => [])]);
  if (!timing) throw new Error(`The solve of ${job.twin.name} ended without a result.`);
  return timing as SolveTiming;
}

/** MATPOWER's case69 with the fleet and load profile of 33bus-sop, five stations, and SOPs on three of its usual ties. */
async function feeder69(): Promise<Case> {
  const { twin: small, scenario } = readCase("33bus-sop");
  const { grid } = await imported(["matpower/case69.m"]);
  const ties = [
    ["11", "43"],
    ["27", "65"],
    ["50", "59"],
  ];
  return parseCase({
    ...small,
    name: "69 buses",
    grid: {
      ...grid,
      loads: grid.loads.map((load) => ({ ...load, profile: "town" })),
      sops: ties.map(([from, to]) => ({ id: `${from}-${to}`, from, to, ratingMva: 1 })),
    },
    stations: ["12", "21", "35", "49", "61"].map((bus) => ({ id: `at ${bus}`, bus, chargerKw: 11 })),
    scenario,
  } satisfies CaseInput);
}

/** city-1000 with its stations in Anaheim's first zones, whose trips follow a day with two peaks. */
async function cityWithRoads(): Promise<Case> {
  const { twin, scenario } = readCase("city-1000");
  const { roads } = await imported(["tntp/Anaheim/Anaheim_net.tntp", "tntp/Anaheim/Anaheim_trips.tntp"]);
  return parseCase({
    ...twin,
    profiles: { ...twin.profiles, traffic: TRAFFIC_PEAKS },
    roads: { ...roads, trips: roads.trips.map((trip) => ({ ...trip, profile: "traffic" })) },
    stations: twin.stations.map((station, at) => ({ ...station, roadNode: String(at + 1) })),
    scenario,
  } satisfies CaseInput);
}

const describe = ({ capacity, gap, peakMegabytes }: SolveTiming): string =>
  `${capacity} vehicles, gap ${(100 * gap).toPrecision(1)}%, ${Math.round(peakMegabytes)} MB`;

export default async function* capacity(): AsyncIterable<Comparison> {
  const feeder = await feeder69();
  const cuts = await timeSolve({ ...feeder, repeats: 5 });
  const nested = await timeSolve({
    ...feeder,
    scenario: { ...feeder.scenario, method: "NESTED_TIGHTENING" },
    repeats: 1,
  });
  yield {
    work: "capacity, 69 buses with three SOPs",
    seconds: cuts.seconds,
    beside: { name: "NESTED_TIGHTENING", seconds: nested.seconds },
    target: "10× faster",
    met: 10 * cuts.seconds <= nested.seconds,
    note: `${cuts.capacity} and ${nested.capacity} vehicles`,
  };

  const town = await timeSolve({ ...readCase("24bus-sop6"), repeats: 5 });
  const city = await timeSolve({ ...readCase("city-1000"), repeats: 3 });
  yield {
    work: "capacity, city-1000",
    seconds: city.seconds,
    beside: { name: "24bus-sop6", seconds: town.seconds },
    target: "at most 5×",
    met: city.seconds <= 5 * town.seconds,
    note: describe(city),
  };

  const large = await timeSolve({ ...readCase("city-10000"), repeats: 1 });
  yield {
    work: "capacity, city-10000",
    seconds: large.seconds,
    beside: { name: "city-1000", seconds: city.seconds },
    target: "at most 20×, under 2 GB",
    met: large.seconds <= 20 * city.seconds && large.peakMegabytes < 2000,
    note: describe(large),
  };

  const coupled = await timeSolve({ ...(await cityWithRoads()), repeats: 1 });
  yield {
    work: "capacity, city-1000 with Anaheim's roads",
    seconds: coupled.seconds,
    beside: { name: "without roads", seconds: city.seconds },
    target: "none",
    note: describe(coupled),
  };
}
