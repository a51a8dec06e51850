// What `serve` and `worker` share: they run until they are told to stop, and then stop in good order.
import { readFileSync } from "node:fs";
import { startWorker, type Worker } from "../jobs/index.js";
import type { Store } from "../store/index.js";
import { createLogger, withStore } from "./database.js";
import { say } from "./output.js";
import type { Flags, Settings } from "./settings.js";

export interface Service {
  store: Store;
  /** Resolves once a signal has come and this process's runs have ended or been handed back. */
  drained: Promise<void>;
}

const ORPHAN_POLL_MS = 250;
/** Connections to a database that has gone away could otherwise keep the process alive. */
const EXIT_MS = 3000;

/** The parent, and on Linux its parent too, since npm starts its scripts through a shell. */
function ancestry(): string {
  try {
    const stat = readFileSync(`/proc/${process.ppid}/stat`, "utf8");
    return /\((sh|dash|bash)\) /.test(stat)
      ? `${process.ppid} ${stat.split(") ")[1].split(" ")[1]}`
      : `${process.ppid}`;
  } catch {
    return `${process.ppid}`;
  }
}

/** SIGTERM asks for a drain. Ctrl-C, a second signal or the death of `npm start` asks for haste. */
function onStopRequest(listener: (hurry: boolean) => void): void {
  let requests = 0;
  for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"])
    process.on(signal, () => listener(signal !== "SIGTERM" || requests++ > 0));
  if (process.env.npm_lifecycle_event !== "start") return;
  // npm passes no signal on through its shell, and a server left behind would keep the port from the next start.
  const born = ancestry();
  const timer = setInterval(() => {
    if (ancestry() === born) return;
    clearInterval(timer);
    listener(true);
  }, ORPHAN_POLL_MS).unref();
}

/** Opens the store, starts the solver threads and runs `main`, which is to return after `drained`. */
export async function runService(
  settings: Settings,
  flags: Flags & { demo?: boolean },
  main: (service: Service) => Promise<void>,
): Promise<void> {
  const watched = process.stderr.isTTY || flags.demo;
  const logger = createLogger(settings.logLevel ?? (watched ? "warn" : "info"));
  for (const warning of settings.warnings) logger.warn(warning);
  if (settings.databaseUrl && flags.data) logger.warn("--data is not used, because DATABASE_URL is set");

  let worker: Worker | undefined;
  const requested = new Promise<number>((resolve) =>
    onStopRequest((hurry) => {
      logger.info({ hurry }, "Stopping");
      if (hurry) void worker?.stop(0);
      resolve(hurry ? 0 : settings.drainSeconds);
    }),
  );
  if (watched) say(settings.databaseUrl ? "Connecting to the database…" : `Starting the database in ${settings.data}…`);
  await withStore(settings, logger, async (store) => {
    const { workers: threads, timeLimitSeconds, memoryLimitMb, takeoverSeconds, keepDays } = settings;
    if (threads > 0)
      worker = await startWorker(store, { threads, timeLimitSeconds, memoryLimitMb, takeoverSeconds, keepDays });
    try {
      await main({ store, drained: requested.then((seconds) => worker?.stop(seconds)) });
    } finally {
      await worker?.stop(0);
    }
  });
  setTimeout(() => process.exit(), EXIT_MS).unref();
}
