// `voltlane serve`, `voltlane worker` and the administrative commands as processes.
import { type ChildProcess, spawn, type SpawnOptions } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { finished, MAIN } from "./command.js";

const started: ChildProcess[] = [];

/** The caller's own settings, and above all its database, must not reach these processes. */
export function environment(settings: Record<string, string> = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(DATABASE_URL|VOLTLANE_|npm_)/.test(name));
  return { ...Object.fromEntries(inherited), ...settings };
}

export const command = (args: string[], settings?: Record<string, string>) =>
  finished(spawn(process.execPath, [MAIN, ...args], { env: environment(settings) }));

export function launch(program: string, args: string[], options: SpawnOptions) {
  const child = spawn(program, args, options);
  started.push(child);
  const news = new EventEmitter().setMaxListeners(0);
  let [output, over] = ["", false];
  for (const stream of [child.stdout, child.stderr])
    stream?.setEncoding("utf8").on("data", (text) => {
      output += text;
      news.emit("news");
    });
  // This waits for the output to close, and so for any process that has inherited it.
  const closed = once(child, "close").then(([status]) => {
    over = true;
    news.emit("news");
    return status;
  });
  return {
    child,
    closed,
    output: () => output,
    async says(pattern: RegExp) {
      while (!pattern.test(output)) {
        if (over) throw new Error(`The process ended without saying ${pattern}:\n${output}`);
        await once(news, "news");
      }
      return pattern.exec(output)!;
    },
  };
}

/** Resolves once the service is ready. A server's `url` is the one that it printed. */
export async function startService(args: string[], settings?: Record<string, string>) {
  const service = launch(process.execPath, [MAIN, ...args], { env: environment(settings) });
  const [, url] = await service.says(/is ready(?: at (\S+))?\n/);
  return { ...service, url };
}

/** Stops those of this file's processes that still run, in good order, so that no embedded database is left behind. */
export async function stopServices() {
  const running = started.splice(0).filter((child) => child.exitCode === null && child.signalCode === null);
  await Promise.all(running.map((child) => (child.kill("SIGCONT"), child.kill("SIGINT"), once(child, "exit"))));
}
