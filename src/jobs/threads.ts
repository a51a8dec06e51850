// Solver threads, kept warm between runs. A solve blocks its thread, so the only way to stop one is to end the thread.
import { Worker } from "node:worker_threads";
import type { Progress } from "../capacity/results.js";
import type { Answer, Calculation, ThreadMessage, ThreadSettings } from "./protocol.js";

/** Threads always run the build, which this path reaches from src/jobs and from dist/jobs alike. */
const SCRIPT = new URL("../../dist/jobs/thread.js", import.meta.url);

/** WebAssembly never gives memory back, so a thread that has grown this large is replaced. */
const RETIREMENT_MB = 512;

export interface ThreadOptions extends ThreadSettings {
  timeLimitSeconds: number;
  script?: URL;
}

export type Ending = Answer | { type: "out of time" } | { type: "aborted" } | { type: "crash"; stack: string };

export class SolverThreads {
  /** The most recently used comes last, and is the warmest. */
  private readonly idle: Worker[] = [];
  private closed = false;

  constructor(private readonly options: ThreadOptions) {
    this.idle.push(this.spawn());
  }

  async run(calculation: Calculation, onProgress: (progress: Progress) => void, signal: AbortSignal): Promise<Ending> {
    if (signal.aborted) return { type: "aborted" };
    const thread = this.idle.pop() ?? this.spawn();
    let settle: (ending: Ending) => void = () => undefined;
    const ended = new Promise<Ending>((resolve) => (settle = resolve));
    const onMessage = (message: ThreadMessage): void =>
      message.type === "progress" ? onProgress(message.progress) : settle(message);
    const onError = (error: NodeJS.ErrnoException): void =>
      settle(
        error.code === "ERR_WORKER_OUT_OF_MEMORY"
          ? { type: "out of memory" }
          : { type: "crash", stack: error.stack ?? String(error) },
      );
    const onExit = (status: number): void =>
      settle({ type: "crash", stack: `The thread exited with status ${status}.` });
    const onAbort = (): void => settle({ type: "aborted" });

    thread.on("message", onMessage).on("error", onError).on("exit", onExit).postMessage(calculation);
    signal.addEventListener("abort", onAbort);
    const timer = setTimeout(settle, this.options.timeLimitSeconds * 1000, { type: "out of time" });
    const ending = await ended;
    clearTimeout(timer);
    signal.removeEventListener("abort", onAbort);
    thread.off("message", onMessage).off("error", onError).off("exit", onExit);
    await this.release(thread, ending);
    return ending;
  }

  /** Ends the idle threads. Busy ones end with their calculations. */
  async close(): Promise<void> {
    this.closed = true;
    await Promise.all(this.idle.splice(0).map((thread) => thread.terminate()));
  }

  private async release(thread: Worker, ending: Ending): Promise<void> {
    const small = ending.type === "result" && ending.memoryMb < Math.min(RETIREMENT_MB, this.options.memoryLimitMb / 2);
    if (!this.closed && (small || ending.type === "bad input")) this.idle.push(thread);
    else {
      await thread.terminate();
      if (!this.closed && this.idle.length === 0) this.idle.push(this.spawn());
    }
  }

  private spawn(): Worker {
    const { script = SCRIPT, memoryLimitMb } = this.options;
    const thread = new Worker(script, {
      workerData: { memoryLimitMb } satisfies ThreadSettings,
      resourceLimits: { maxOldGenerationSizeMb: memoryLimitMb },
      execArgv: [],
    });
    // A thread that dies while idle is forgotten. If the cause lasts, the next run meets and reports it.
    const forget = (): void => {
      if (this.idle.includes(thread)) this.idle.splice(this.idle.indexOf(thread), 1);
    };
    return thread.on("error", forget).on("exit", forget);
  }
}
