// The subscribers of server.bench.ts. They have a process of their own, so that their work is not timed as the
// server's. It connects, says so, follows the run that it is then given, and reports the events that each socket got.
import { once } from "node:events";
import { clientOf } from "../test/support/client.js";

const PROGRESS =
  "subscription ($runId: ID!) { solveProgress(runId: $runId) { number state phase lowerBound upperBound } }";
const IDLE_SOCKET_MS = 60_000;

process.once("disconnect", () => process.exit());
const client = clientOf(process.argv[2]);
const sockets = Array.from({ length: Number(process.argv[3]) }, () =>
  client.connect({ lazyCloseTimeout: IDLE_SOCKET_MS }),
);
await Promise.all(sockets.map((socket) => client.overSocket("{ __typename }", {}, socket)));
process.send?.([]);

const [runId] = await once(process, "message");
const streams = sockets.map(async (socket) => {
  const numbers: number[] = [];
  for await (const { number } of client.subscribe(PROGRESS, { runId }, socket)) numbers.push(number);
  return numbers.join();
});
process.send?.(await Promise.all(streams), () => process.exit());
