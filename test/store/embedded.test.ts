import { spawn } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "@jest/globals";
import { persist, withClient } from "../../src/store/database.js";
import { startEmbeddedDatabase } from "../../src/store/index.js";

/** Closed to other users, as a home folder is. */
const parent = mkdtempSync(join(tmpdir(), "voltlane-embedded-"));
const folder = join(parent, "with space", "data");
const pidFile = join(folder, "postgres", "postmaster.pid");
const start = (path = folder) => startEmbeddedDatabase(path, { settings: { fsync: "off" } });
const query = (url: string, sql: string) => withClient(url, async (client) => (await client.query(sql)).rows);

afterAll(() => rmSync(parent, { recursive: true }));

test("two first starts at once share one server, which stops with the last of them", async () => {
  const [one, other] = await Promise.all([start(), start()]);
  expect(other.url).toBe(one.url);
  await query(one.url, "CREATE TABLE kept AS SELECT 'zürich' AS word");
  await one.stop();
  expect(await query(other.url, "SELECT word FROM kept")).toEqual([{ word: "zürich" }]);
  await other.stop();
  expect(existsSync(pidFile)).toBe(false);
});

test("the server listens on loopback alone and wants its private password", async () => {
  const database = await start();
  expect(await query(database.url, "SHOW listen_addresses")).toEqual([{ listen_addresses: "127.0.0.1" }]);
  await expect(query(database.url.replace(/:\w+@/, ":guess@"), "SELECT")).rejects.toThrow(/password/);
  expect([folder, join(folder, "password")].map((path) => statSync(path).mode & 0o077)).toEqual([0, 0]);
  await database.stop();
});

test("a server that is killed comes back at the same address with its data", async () => {
  const database = await start();
  process.kill(parseInt(readFileSync(pidFile, "utf8")), "SIGKILL");
  const rows = await persist(() => query(database.url, "SELECT word FROM kept"), AbortSignal.timeout(100_000));
  expect(rows).toEqual([{ word: "zürich" }]);
  await database.stop();
  expect(existsSync(pidFile)).toBe(false);
});

test("a process id left in the folder that now belongs to another program is neither trusted nor harmed", async () => {
  const database = await start();
  const lines = readFileSync(pidFile, "utf8").split("\n");
  await database.stop();
  const { uid, gid } = statSync(join(folder, "postgres"));
  const bystander = spawn("sleep", ["100"], { uid, gid });
  writeFileSync(pidFile, [bystander.pid, ...lines.slice(1)].join("\n"));
  const again = await start();
  expect(await query(again.url, "SELECT word FROM kept")).toHaveLength(1);
  await again.stop();
  expect(bystander.kill()).toBe(true);
});

test("a copy of the folder opens, whoever owns it now", async () => {
  cpSync(folder, join(parent, "copy"), { recursive: true });
  const copy = await start(join(parent, "copy"));
  expect(await query(copy.url, "SELECT word FROM kept")).toHaveLength(1);
  await copy.stop();
});

test("a folder of another PostgreSQL version, or a file, is refused with the cure", async () => {
  writeFileSync(join(folder, "postgres", "PG_VERSION"), "12\n");
  await expect(start()).rejects.toThrow(/PostgreSQL 12.*voltlane backup/);
  await expect(start(join(folder, "password"))).rejects.toThrow(/cannot be written.*--data/);
});
