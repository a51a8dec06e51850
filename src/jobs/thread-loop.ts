// The inside of a solver thread. Results are turned into text here, so the worker's event loop only passes them on.
import { parentPort, workerData } from "node:worker_threads";
import type { Progress, SolveOptions } from "../capacity/results.js";
import { splitResult } from "../store/result-parts.js";
import { InputError } from "../twin/index.js";
import type { Answer, Calculation, ThreadMessage, ThreadSettings } from "./protocol.js";

type Calculate = (calculation: Calculation, options: SolveOptions) => Promise<object>;

/** Every report is stored up to this many; after that, one in each `THINNED_MS`, and each change of phase. */
const UNTHINNED_REPORTS = 200;
const THINNED_MS = 500;
const MOST_PROBLEMS = 1000;
const OUT_OF_MEMORY = /allocation failed|out of memory|Cannot enlarge memory|bad_alloc|\(OOM\)/i;

const send = (message: ThreadMessage): void => parentPort?.postMessage(message);

/** Of this thread alone. `external` holds typed arrays and HiGHS's memory, which V8's own limit does not cover. */
function memoryMb(): number {
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 2 ** 20;
}

async function answer(calculate: Calculate, calculation: Calculation): Promise<Answer> {
  const { memoryLimitMb } = workerData as ThreadSettings;
  let [count, lastSent, lastPhase] = [0, 0, ""];
  let heldBack: Progress | undefined;
  const onProgress = (progress: Progress): void => {
    // The worker ends this thread on reading the message; an exception might be caught by the solver.
    if (memoryMb() > memoryLimitMb) send({ type: "out of memory" });
    const thinned = ++count > UNTHINNED_REPORTS && performance.now() - lastSent < THINNED_MS;
    heldBack = thinned && progress.phase === lastPhase ? progress : undefined;
    if (heldBack) return;
    [lastSent, lastPhase] = [performance.now(), progress.phase];
    send({ type: "progress", progress });
  };
  try {
    const result = await calculate(calculation, { onProgress });
    if (heldBack) send({ type: "progress", progress: heldBack });
    return { type: "result", parts: splitResult(result), memoryMb: memoryMb() };
  } catch (error) {
    if (error instanceof InputError) return { type: "bad input", problems: error.problems.slice(0, MOST_PROBLEMS) };
    if (OUT_OF_MEMORY.test(String(error))) return { type: "out of memory" };
    return { type: "fault", stack: (error instanceof Error && error.stack) || String(error) };
  }
}

/** Answers the worker's calculations, one at a time, for as long as the thread lives. */
export function serveCalculations(calculate: Calculate): void {
  parentPort?.on("message", async (calculation: Calculation) => send(await answer(calculate, calculation)));
}
