// One thread of an uncertainty study: it is sent a sample's index, and answers with the sample.
import { parentPort, workerData } from "node:worker_threads";
import { solveSample, type UncertaintyRequest, type UncertaintySample } from "../studies/index.js";
import { type Case, InputError, type Problem } from "../twin/index.js";

export interface SampleJob extends Case {
  request: UncertaintyRequest;
}

/** An InputError loses its class between threads, so its problems travel instead. */
export type SampleReply = { sample: UncertaintySample } | { problems: readonly Problem[] };

const { twin, scenario, request } = workerData as SampleJob;
const reply = (message: SampleReply): void => parentPort?.postMessage(message);

parentPort?.on("message", async (index: number) => {
  try {
    reply({ sample: await solveSample(twin, scenario, request, index) });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    reply({ problems: error.problems });
  }
});
