// One data folder through its life: `npm start`, kill -9, keys, backup, restore and pruning.
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "@jest/globals";
import { clientOf } from "../support/client.js";
import { startDebianPostgres } from "../support/debian-postgres.js";
import { command, environment, launch, startService, stopServices } from "../support/services.js";

const folder = mkdtempSync(join(tmpdir(), "voltlane-operations-"));
const [data, backup] = [join(folder, "data"), join(folder, "backup.gz")];
const pidFile = join(data, "postgres", "postmaster.pid");

afterAll(async () => {
  await stopServices();
  rmSync(folder, { recursive: true });
});

const CONTENTS = `{
  twins { nodes { id name revision } }
  runs(kind: CAPACITY) { nodes { id state result { capacity } } }
}`;

const contentsAt = (url: string, key?: string) => clientOf(url, key).query(CONTENTS);

async function npmStart() {
  const env = environment({ VOLTLANE_DATA: data, VOLTLANE_PORT: "0" });
  const npm = launch("npm", ["start"], { env });
  return { ...npm, url: (await npm.says(/is ready at (\S+)\n/))[1] };
}

let contents: any;
let secret: string;

test("npm start solves the demo with visible progress, and kill -9 of npm alone leaves nothing running", async () => {
  const npm = await npmStart();
  contents = await contentsAt(npm.url);
  expect(contents.twins.nodes).toHaveLength(1);
  expect(npm.output()).toMatch(/Maximising/);
  expect(npm.output()).toContain(contents.runs.nodes[0].result.capacity.toLocaleString("en"));
  npm.child.kill("SIGKILL");
  await npm.closed;
  expect(existsSync(pidFile)).toBe(false);
}, 600_000);

test("after kill -9 of the server, and then of its database too, the next start has all the data", async () => {
  for (const databaseToo of [false, true]) {
    const server = await startService(["serve", "--demo", "--port", "0", "--data", data]);
    expect(await contentsAt(server.url)).toEqual(contents);
    expect(server.output()).not.toMatch(/Maximising/);
    server.child.kill("SIGKILL");
    await server.closed;
    if (databaseToo) process.kill(parseInt(readFileSync(pidFile, "utf8")), "SIGKILL");
  }
  const server = await startService(["serve", "--port", "0", "--workers", "0", "--data", data]);
  expect(await contentsAt(server.url)).toEqual(contents);
  await stopServices();
  expect(existsSync(pidFile)).toBe(false);
});

test("a second server and the commands share the folder, and the last to leave stops the database", async () => {
  const serve = (port: string) => ["serve", "--port", port, "--workers", "0", "--data", data];
  const [first, second] = await Promise.all([startService(serve("0")), startService(serve("0"))]);
  expect(await command(serve(new URL(first.url).port))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/in use.*--port/),
  });
  first.child.kill("SIGTERM");
  expect(await first.closed).toBe(0);

  secret = (await command(["keys", "create", "viewer", "--data", data])).stdout.trim();
  await expect(contentsAt(second.url)).rejects.toThrow(/UNAUTHENTICATED/);
  expect(await contentsAt(second.url, secret)).toEqual(contents);
  expect((await command(["backup", backup, "--data", data])).stdout).toMatch(/Wrote 1 twin and \d runs/);
  expect((await command(["keys", "revoke", "viewer", "--data", data])).status).toBe(0);
  await expect(contentsAt(second.url, secret)).rejects.toThrow(/UNAUTHENTICATED/);
  const { keys } = JSON.parse((await command(["keys", "list", "--json", "--data", data])).stdout);
  expect(keys).toMatchObject([{ name: "viewer", role: "READ", revokedAt: expect.any(String) }]);

  second.child.kill("SIGTERM");
  expect(await second.closed).toBe(0);
  expect(existsSync(pidFile)).toBe(false);
});

test("a backup moves from the embedded database to Debian's, through pg_dump, and back to a new folder", async () => {
  const postgres = await startDebianPostgres();
  try {
    const [first, second] = [await postgres.createDatabase("first"), await postgres.createDatabase("second")];
    expect((await command(["restore", backup], { DATABASE_URL: first })).stdout).toMatch(/Restored 1 twin/);
    await postgres.run("pg_dump", "--format=custom", "--file=dump", first);
    await postgres.run("pg_restore", "--no-owner", "--exit-on-error", `--dbname=${second}`, "dump");
    expect((await command(["backup", backup, "--force"], { DATABASE_URL: second })).status).toBe(0);
  } finally {
    await postgres.remove();
  }
  const restored = join(folder, "restored");
  expect((await command(["restore", backup, "--data", restored])).status).toBe(0);
  const server = await startService(["serve", "--port", "0", "--workers", "0", "--data", restored]);
  expect(await contentsAt(server.url, secret)).toEqual(contents);
  const pruned = await command(["prune", "--older-than-days", "0", "--json", "--data", restored]);
  expect(JSON.parse(pruned.stdout)).toEqual({ runs: 0, revisions: 0 });
});

test.each([
  [["restore", backup, "--data", data], /in use already/],
  [["backup", backup, "--data", data], /exists.*--force/],
  [["backup", join(folder, "other.gz"), "--data", join(folder, "mistyped")], /no database in/],
  [["worker", "--workers", "0", "--data", data], /no threads/],
])("voltlane %j is refused as bad input", async (args, message) => {
  expect(await command(args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
  expect(existsSync(join(folder, "mistyped"))).toBe(false);
});
