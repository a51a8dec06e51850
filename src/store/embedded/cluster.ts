// The PostgreSQL cluster in a data folder: creating, starting and stopping it.
//   password        for the one database user
//   postgres/       the cluster
//   postgres.log    what the server has said since it last started
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Binaries, findBinaries } from "./binaries.js";
import { disownStalePid, findPostmaster, openToReplace, type Postmaster } from "./postmaster.js";
import { setupError } from "./setup-error.js";

interface Account {
  uid: number;
  gid: number;
}

const SETTINGS = { listen_addresses: "127.0.0.1", unix_socket_directories: "", log_checkpoints: "off" };
const NOBODY = { uid: 65534, gid: 65534 };
const POLL_MS = 25;
const START_ATTEMPTS = 8;

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

function chownTree(folder: string, { uid, gid }: Account): void {
  for (const file of [...fs.readdirSync(folder, { recursive: true, encoding: "utf8" }), ""])
    fs.lchownSync(join(folder, file), uid, gid);
}

export function hasEmbeddedDatabase(folder: string): boolean {
  return fs.existsSync(join(folder, "postgres"));
}

export class Cluster {
  private readonly folder: string;
  private readonly path: string;
  private readonly passwordFile: string;
  private readonly logFile: string;
  /** PostgreSQL refuses to run as root, so root runs it as the folder's owner, or else as `nobody`. */
  private readonly account?: Account;
  private found?: Binaries;

  constructor(
    folder: string,
    private readonly settings: Record<string, string>,
  ) {
    this.folder = resolve(folder);
    this.path = join(this.folder, "postgres");
    this.passwordFile = join(this.folder, "password");
    this.logFile = join(this.folder, "postgres.log");
    try {
      fs.mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      fs.accessSync(this.folder, fs.constants.W_OK | fs.constants.X_OK);
    } catch (error) {
      const reason = (error as NodeJS.ErrnoException).code;
      throw setupError(`The data folder ${this.folder} cannot be written (${reason}).`, "Choose another with --data.");
    }
    if (process.getuid?.() === 0) {
      const { uid, gid } = fs.statSync(this.folder);
      this.account = uid === 0 ? NOBODY : { uid, gid };
    }
  }

  url(port: number): string {
    return `postgresql://voltlane:${fs.readFileSync(this.passwordFile, "utf8").trim()}@127.0.0.1:${port}/postgres`;
  }

  /** Gives the port of the running server, after starting one if need be. Processes may race to do this. */
  async ensureRunning(wantedPort?: number): Promise<number> {
    if (!fs.existsSync(this.path)) await this.create();
    let child: ChildProcess | undefined;
    for (let attempts = 0; ; await sleep(POLL_MS)) {
      const postmaster = findPostmaster(this.path);
      if (postmaster?.ready) return postmaster.port;
      if (postmaster || (child && child.exitCode === null && child.signalCode === null)) continue;
      if (attempts === START_ATTEMPTS) throw this.failure("start");
      // The children of a server that was killed take a moment to notice and leave.
      await sleep(attempts++ * 100);
      if (!findPostmaster(this.path)) child = await this.start(wantedPort ?? (await freePort()));
    }
  }

  running(): Postmaster | undefined {
    return findPostmaster(this.path);
  }

  /** A fast shutdown: open transactions are undone, and all that is committed is written out. */
  async stop(): Promise<void> {
    const pid = this.running()?.pid;
    if (pid === undefined) return;
    if (process.platform === "win32") execFileSync(this.binaries.path("pg_ctl"), ["kill", "INT", String(pid)]);
    else process.kill(pid, "SIGINT");
    while (this.running()?.pid === pid) await sleep(POLL_MS);
  }

  private get binaries(): Binaries {
    return (this.found ??= findBinaries(this.folder, this.account !== undefined));
  }

  /** Built aside and then renamed, so that an interrupted first start leaves no half-made cluster. */
  private async create(): Promise<void> {
    const draft = fs.mkdtempSync(`${this.path}-`);
    try {
      this.createPassword();
      if (this.account) for (const path of [draft, this.passwordFile]) fs.lchownSync(path, NOBODY.uid, NOBODY.gid);
      const passwordFile = this.handsOver ? "/proc/self/fd/3" : this.passwordFile;
      const child = await this.run("initdb", draft, [
        ...["--username=voltlane", "--auth=scram-sha-256", `--pwfile=${passwordFile}`],
        ...["--encoding=UTF8", "--locale=C", ...(this.settings.fsync === "off" ? ["--no-sync"] : [])],
      ]);
      const [status] = await once(child, "exit");
      if (status !== 0) throw this.failure("be set up");
      fs.renameSync(draft, this.path);
    } catch (error) {
      fs.rmSync(draft, { recursive: true, force: true });
      if (!fs.existsSync(this.path)) throw error;
    }
  }

  private createPassword(): void {
    const draft = `${this.passwordFile}-${randomBytes(6).toString("hex")}`;
    fs.writeFileSync(draft, randomBytes(24).toString("hex"), { mode: 0o600, flush: true });
    try {
      fs.linkSync(draft, this.passwordFile);
    } catch (error) {
      // Not every file system has hard links.
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") fs.renameSync(draft, this.passwordFile);
    }
    fs.rmSync(draft, { force: true });
  }

  private async start(port: number): Promise<ChildProcess> {
    const version = fs.readFileSync(join(this.path, "PG_VERSION"), "utf8").trim();
    if (version !== this.binaries.version)
      throw setupError(
        `${this.folder} was written by PostgreSQL ${version}, and this release has ${this.binaries.version}.`,
        "Run `voltlane backup` with the release that wrote it, then `voltlane restore` into a new folder.",
      );
    // A cluster that is new, copied or unpacked may have the wrong owner and mode.
    const { uid, mode } = fs.statSync(this.path);
    if (this.account && uid !== this.account.uid) {
      fs.lchownSync(this.passwordFile, this.account.uid, this.account.gid);
      chownTree(this.path, this.account);
    }
    if ((mode & 0o077) !== 0) fs.chmodSync(this.path, 0o700);
    disownStalePid(this.path);
    const settings = { port, ...SETTINGS, ...this.settings };
    const args = Object.entries(settings).flatMap(([name, value]) => ["-c", `${name}=${value}`]);
    const child = await this.run("postgres", this.path, args);
    child.unref();
    return child;
  }

  /**
   * The other account may be unable to reach the data folder by its path, as under /root. So on Linux the program is
   * started inside the cluster and handed the password file open, and it finds both through /proc/self.
   */
  private get handsOver(): boolean {
    return this.account !== undefined && process.platform === "linux";
  }

  private async run(program: "initdb" | "postgres", cluster: string, args: string[]): Promise<ChildProcess> {
    const log = openToReplace(this.logFile);
    const handed = this.handsOver && program === "initdb" ? [fs.openSync(this.passwordFile, "r")] : [];
    try {
      if (this.account) fs.fchownSync(log, this.account.uid, this.account.gid);
      const child = spawn(this.binaries.path(program), ["-D", this.handsOver ? "/proc/self/cwd" : cluster, ...args], {
        // Unlike the server, initdb needs an account with a name, which a mounted folder's owner may not have.
        ...(this.account && program === "initdb" ? NOBODY : this.account),
        cwd: cluster,
        env: { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot, LC_ALL: "C" },
        stdio: ["ignore", log, log, ...handed],
        // Ctrl-C must not reach the database before Voltlane has finished with it.
        detached: program === "postgres",
        windowsHide: true,
      });
      await once(child, "spawn");
      return child;
    } finally {
      for (const descriptor of [log, ...handed]) fs.closeSync(descriptor);
    }
  }

  private failure(verb: string): Error {
    const said = fs.readFileSync(this.logFile, "utf8").trim().split("\n").slice(-6).join("\n");
    return new Error(
      `The embedded PostgreSQL in ${this.folder} could not ${verb}:\n${said}\n` +
        "Mend that, choose another folder with --data, or set DATABASE_URL to a PostgreSQL of your own.",
    );
  }
}
