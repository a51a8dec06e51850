// The thread that reads one import, so that the server's event loop stays free.
import { parentPort, workerData } from "node:worker_threads";
import { importFiles, type ImportOptions, type ImportResult } from "../../formats/index.js";
import { InputError, type Problem, type Twin } from "../../twin/index.js";
import { decodeUploads, type Upload } from "./uploads.js";

export interface ImportTask {
  files: Upload[];
  options?: ImportOptions;
  /** The twin that the files add to. */
  base?: Twin;
}

export type ImportOutcome = ImportResult | { problems: readonly Problem[] };

async function read({ files, options, base }: ImportTask): Promise<ImportOutcome> {
  try {
    return await importFiles(decodeUploads(files), options, base);
  } catch (error) {
    if (error instanceof InputError) return { problems: error.problems };
    throw error;
  }
}

parentPort?.postMessage(await read(workerData));
