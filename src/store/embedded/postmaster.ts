// Reads postmaster.pid, in which PostgreSQL says which process serves a cluster and on which port.
import { closeSync, constants, openSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export interface Postmaster {
  pid: number;
  port: number;
  ready: boolean;
}

/** Above any process id that Linux gives out. */
const NO_PROCESS = 2 ** 22 + 1;

const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

/** Root may be writing in a folder of another user, who could have put a link there. */
export function openToReplace(file: string): number {
  return openSync(file, constants.O_WRONLY | constants.O_CREAT | constants.O_TRUNC | constants.O_NOFOLLOW, 0o600);
}

function readLines(cluster: string): string[] | undefined {
  try {
    return readFileSync(join(cluster, "postmaster.pid"), "utf8").split("\n");
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw error;
  }
}

/** After a crash, a reboot or a copy of the folder, the id may be that of a zombie or of some other process. */
function serves(pid: number, cluster: string): boolean {
  try {
    process.kill(pid, 0);
    if (process.platform !== "linux") return true;
    if (!/^\d+ \(postgres\) [^Z]/.test(readFileSync(`/proc/${pid}/stat`, "utf8"))) return false;
  } catch {
    return false;
  }
  try {
    const [its, ours] = [statSync(`/proc/${pid}/cwd`), statSync(cluster)];
    return its.dev === ours.dev && its.ino === ours.ino;
  } catch (error) {
    return codeOf(error) !== "ENOENT";
  }
}

export function findPostmaster(cluster: string): Postmaster | undefined {
  const lines = readLines(cluster);
  const pid = Number(lines?.[0]);
  if (!lines || !(pid > 0) || !serves(pid, cluster)) return undefined;
  return { pid, port: Number(lines[3]), ready: lines[7]?.trim() === "ready" };
}

/**
 * PostgreSQL refuses to start while any process has the id in the file. The file is amended and not removed, because
 * PostgreSQL also learns from it whether children of the dead server are still writing.
 */
export function disownStalePid(cluster: string): void {
  const lines = readLines(cluster);
  const pid = Number(lines?.[0]);
  if (!lines || !(pid > 0) || pid === NO_PROCESS || serves(pid, cluster)) return;
  const file = openToReplace(join(cluster, "postmaster.pid"));
  writeFileSync(file, [NO_PROCESS, ...lines.slice(1)].join("\n"));
  closeSync(file);
}
