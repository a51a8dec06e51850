// Runs imports in threads, a few at a time, each within its limits of time and memory.
import { Worker } from "node:worker_threads";
import pLimit from "p-limit";
import type { ImportResult } from "../../formats/index.js";
import { Refusal } from "../../store/index.js";
import { InputError } from "../../twin/index.js";
import { refusal } from "../errors.js";
import type { Limits } from "../limits/settings.js";
import { packageFile } from "../package-files.js";
import type { ImportOutcome, ImportTask } from "./thread.js";

const THREADS = 2;

function tooLarge(fault: string): InputError {
  const cure = "Cut the data down to the area of the study, or convert it with `voltlane import` first.";
  return new InputError([{ code: "TOO_LARGE", path: "files", fault, cure }]);
}

export class Importer {
  private readonly turn = pLimit(THREADS);
  private readonly threads = new Set<Worker>();
  private stopped = false;

  constructor(private readonly limits: Limits) {}

  async read(task: ImportTask): Promise<ImportResult> {
    const { maxImports } = this.limits;
    if (this.turn.activeCount + this.turn.pendingCount >= maxImports)
      throw new Refusal("QUEUE_FULL", "files", `${maxImports} imports are under way (maxImports). Try again shortly.`);
    const outcome = await this.turn(() => this.inThread(task));
    if ("problems" in outcome) throw new InputError(outcome.problems);
    return outcome;
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await Promise.all([...this.threads].map((thread) => thread.terminate()));
  }

  private async inThread(task: ImportTask): Promise<ImportOutcome> {
    const { maxImportSeconds, maxImportMegabytes } = this.limits;
    const stopping = (): Error => refusal("UNAVAILABLE", "The server is stopping. Send the import again.");
    if (this.stopped) throw stopping();
    const thread = new Worker(packageFile("dist/api/imports/thread.js"), {
      workerData: task,
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: maxImportMegabytes },
    });
    this.threads.add(thread);
    let timer: NodeJS.Timeout | undefined;
    try {
      return await new Promise((resolve, reject) => {
        const slow = `Reading the files takes more than ${maxImportSeconds} s (maxImportSeconds).`;
        const large = `Reading the files takes more than ${maxImportMegabytes} MB (maxImportMegabytes).`;
        timer = setTimeout(() => reject(tooLarge(slow)), Math.min(maxImportSeconds * 1000, 2 ** 31 - 1));
        thread.once("message", resolve);
        thread.once("exit", () => reject(stopping()));
        thread.once("error", (error: NodeJS.ErrnoException) =>
          reject(error.code === "ERR_WORKER_OUT_OF_MEMORY" ? tooLarge(large) : error),
        );
      });
    } finally {
      clearTimeout(timer);
      this.threads.delete(thread);
      void thread.terminate();
    }
  }
}
