// An uncertainty study on several cores. A sample depends on its index alone, so the threads do not change the result.
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { SolveOptions } from "../capacity/results.js";
import {
  parseUncertaintyRequest,
  summarizeSamples,
  type UncertaintyResult,
  type UncertaintySample,
} from "../studies/index.js";
import { reportProgress } from "../studies/summary.js";
import { InputError } from "../twin/index.js";
import type { SampleJob, SampleReply } from "./sample-thread.js";

export async function studyInThreads(
  job: SampleJob,
  threads: number,
  options: SolveOptions,
): Promise<UncertaintyResult> {
  const { samples: count } = parseUncertaintyRequest(job.request);
  const samples: UncertaintySample[] = [];
  const report = (): void =>
    reportProgress(options, samples.length, count, `Solved ${samples.length} of ${count} samples`);
  let next = 0;
  const work = async (thread: Worker): Promise<void> => {
    while (next < count) {
      thread.postMessage(next++);
      const [reply] = (await once(thread, "message")) as [SampleReply];
      if ("problems" in reply) throw new InputError(reply.problems);
      samples.push(reply.sample);
      report();
    }
  };
  const script = new URL("sample-thread.js", import.meta.url);
  const pool = Array.from({ length: Math.min(threads, count) }, () => new Worker(script, { workerData: job }));
  try {
    report();
    await Promise.all(pool.map(work));
  } finally {
    await Promise.all(pool.map((thread) => thread.terminate()));
  }
  return summarizeSamples(job.request, samples);
}
