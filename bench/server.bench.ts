// The whole server as a client meets it: `voltlane serve` in a process of its own, on loopback, with a fresh database.
import { fork, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { clientOf } from "../test/support/client.js";
import { type Comparison, dataPath, timed } from "./harness.js";

type Client = ReturnType<typeof clientOf>;

const projectFile = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));
const DEMO = projectFile("examples/demo.json");
const SUBSCRIBERS = 500;
const QUERY_INTERVAL_MS = 10;
const IDLE_QUERIES = 300;

async function addressOf(output: NodeJS.ReadableStream): Promise<string> {
  for await (const line of createInterface(output)) {
    const url = /ready at (\S+)/.exec(line)?.[1];
    if (url) return url;
  }
  throw new Error("The server did not start.");
}

async function importCase(client: Client, path: string): Promise<string> {
  const files = [{ name: basename(path), bytes: readFileSync(path, "base64") }];
  return (await client.mutate("importTwin", { files }, "twin { id }")).twin.id;
}

async function startSolve(client: Client, twinId: string): Promise<string> {
  return (await client.mutate("solveHostingCapacity", { twinId }, "run { id }")).run.id;
}

function readCapacity(client: Client, id: string): Promise<unknown> {
  const result = "result { capacity upperBound summary limits { kind element steps } }";
  return client.query(`query ($id: ID!) { twin(id: $id) { latestCapacity { revision ${result} } } }`, { id });
}

async function demoToResult(client: Client, twinId: string): Promise<Comparison> {
  const solve = async (): Promise<void> => {
    await client.finished(await startSolve(client, twinId));
    await readCapacity(client, twinId);
  };
  const first = await timed(solve);
  const seconds = await timed(solve, 3);
  const work = "capacity of the demo, with traffic, from mutation to result";
  return {
    work,
    seconds,
    target: "about 3 s",
    met: seconds < 3.3,
    note: `first after the start: ${first.toFixed(1)} s`,
  };
}

async function importAndQuery(client: Client): Promise<Comparison> {
  const query =
    "query ($id: ID!) { twin(id: $id) { counts { buses } grid { buses { nodes { id geometry { coordinates } } } } } }";
  const time = (name: string): Promise<number> =>
    timed(async () => client.query(query, { id: await importCase(client, dataPath("cases", `${name}.json`)) }), 3);
  const [small, large] = [await time("city-1000"), await time("city-10000")];
  return {
    work: "import, store and first query over GraphQL, city-10000",
    seconds: large,
    beside: { name: "city-1000", seconds: small },
    target: "at most 12×",
    met: large <= 12 * small,
  };
}

/** Sends queries at a steady rate, without waiting for answers, so that a stall counts for all it holds up. */
async function queryTimes(query: () => Promise<unknown>, goOn: (sent: number) => boolean): Promise<number[]> {
  const times: Promise<number>[] = [];
  while (goOn(times.length)) {
    times.push(timed(query));
    await sleep(QUERY_INTERVAL_MS);
  }
  return (await Promise.all(times)).sort((a, b) => a - b);
}

const p95 = (sorted: number[]): number => sorted[Math.floor(0.95 * sorted.length)];

async function underLoad(url: string, client: Client, twinId: string): Promise<Comparison> {
  const query = (): Promise<unknown> => readCapacity(client, twinId);
  await queryTimes(query, (sent) => sent < IDLE_QUERIES);
  const idle = await queryTimes(query, (sent) => sent < IDLE_QUERIES);

  const crowd = fork(projectFile("bench/subscribers.ts"), [url, String(SUBSCRIBERS)]);
  const reply = async (): Promise<string[]> => {
    const [message] = await Promise.race([once(crowd, "message"), once(crowd, "exit")]);
    if (!Array.isArray(message)) throw new Error("The subscribers' process has failed.");
    return message;
  };
  await reply();
  const runId = await startSolve(client, twinId);
  crowd.send(runId);
  let allServedAt = 0;
  const [loaded, streams] = await Promise.all([
    queryTimes(query, () => allServedAt === 0),
    reply().finally(() => (allServedAt = Date.now())),
  ]);

  const { endedAt } = (await client.query(`{ run(id: "${runId}") { endedAt } }`)).run;
  const lag = `the last had all ${((allServedAt - Date.parse(endedAt)) / 1000).toFixed(1)} s after the run's end`;
  const stored = (await client.collect(`subscription { solveProgress(runId: "${runId}") { number } }`)).map(
    ({ number }) => number,
  );
  const incomplete = SUBSCRIBERS - streams.filter((numbers) => numbers === stored.join()).length;
  return {
    work: `p95 of a capacity query during a solve with ${SUBSCRIBERS} subscribers`,
    seconds: p95(loaded),
    beside: { name: "idle", seconds: p95(idle) },
    target: "within 3×, no event lost",
    met: incomplete === 0 && p95(loaded) <= 3 * p95(idle),
    note: `${loaded.length} queries; ${stored.length} events each, ${incomplete} subscribers missed any, ${lag}`,
  };
}

export default async function* benchmark(): AsyncIterable<Comparison> {
  const data = mkdtempSync(join(tmpdir(), "voltlane-bench-"));
  const server = spawn(process.execPath, [projectFile("dist/cli/main.js"), "serve", "--port", "0", "--data", data], {
    env: { ...process.env, DATABASE_URL: "", VOLTLANE_HOST: "127.0.0.1", VOLTLANE_LOG_LEVEL: "error" },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(server, "exit");
  try {
    const url = await addressOf(server.stdout);
    const client = clientOf(url);
    const twinId = await importCase(client, DEMO);
    yield await demoToResult(client, twinId);
    yield await underLoad(url, client, twinId);
    yield await importAndQuery(client);
  } finally {
    server.kill();
    await exited;
    rmSync(data, { recursive: true });
  }
}
