// A cluster of Debian's PostgreSQL for one test, in a temporary folder and on a free loopback port.
import { execFile, execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { chownSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { withClient } from "../../src/store/database.js";

const INSTALLED = "/usr/lib/postgresql";

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

export async function startDebianPostgres() {
  const bin = join(INSTALLED, String(Math.max(...readdirSync(INSTALLED).map(Number))), "bin");
  const folder = mkdtempSync(join(tmpdir(), "voltlane-debian-"));
  const idOf = (flag: string) => Number(execFileSync("id", [flag, "postgres"]));
  const account = process.getuid?.() === 0 ? { uid: idOf("-u"), gid: idOf("-g") } : undefined;
  if (account) chownSync(folder, account.uid, account.gid);
  const run = (program: string, ...args: string[]) =>
    promisify(execFile)(join(bin, program), args, { ...account, cwd: folder });

  const [port, password] = [await freePort(), randomBytes(12).toString("hex")];
  writeFileSync(join(folder, "password"), password);
  await run(
    "initdb",
    "-D",
    "data",
    "-U",
    "admin",
    "-A",
    "scram-sha-256",
    "--pwfile=password",
    "-E",
    "UTF8",
    "--no-sync",
  );
  const options = `-p ${port} -h 127.0.0.1 -k '' -c fsync=off -c timezone=Asia/Kolkata -c extra_float_digits=-3`;
  const start = () => run("pg_ctl", "start", "-D", "data", "-l", "log", "-o", options);
  /** As in a power cut: no checkpoint, and recovery at the next start. */
  const crash = () => run("pg_ctl", "stop", "-D", "data", "-m", "immediate");
  await start();

  const urlOf = (user: string, database: string) => `postgresql://${user}:${password}@127.0.0.1:${port}/${database}`;
  return {
    start,
    crash,
    run,
    /** A database whose owner has no other privilege, as a utility's administrator would make it. */
    async createDatabase(name: string) {
      await withClient(urlOf("admin", "postgres"), async (client) => {
        await client.query(`CREATE ROLE ${name} LOGIN PASSWORD '${password}'`);
        await client.query(`CREATE DATABASE ${name} OWNER ${name}`);
      });
      return urlOf(name, name);
    },
    async remove() {
      await crash().catch(() => undefined);
      rmSync(folder, { recursive: true });
    },
  };
}
