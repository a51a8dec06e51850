// `voltlane keys`, `prune`, `backup` and `restore`. They may run beside servers and workers.
import { accessSync, constants, existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { backUp, type BackupContents, restore } from "../store/backup.js";
import { hasEmbeddedDatabase, type KeyRecord, Refusal, type Role, type Store } from "../store/index.js";
import { prune } from "../store/prune.js";
import { createLogger, withDatabase, withStore } from "./database.js";
import { printLines, printResult, say } from "./output.js";
import { type Flags, invalidValue, readSettings, type Settings } from "./settings.js";
import { table } from "./text.js";

type JsonFlags = Flags & { json?: boolean };

const MOST_DAYS = 36_500;

/** These commands must not act on another database than the one meant, nor on an empty one made by a slip. */
function settingsFor(flags: Flags, { mayCreate = false } = {}): Settings {
  const settings = readSettings(flags);
  if (settings.databaseUrl && flags.data)
    throw invalidValue("--data", "DATABASE_URL is set as well.", "Give only one.");
  if (!settings.databaseUrl && !mayCreate && !hasEmbeddedDatabase(settings.data))
    throw invalidValue(
      "--data",
      `There is no database in ${resolve(settings.data)} that this user can read.`,
      "Name its folder, or set DATABASE_URL.",
    );
  return settings;
}

function asBadInput(error: unknown): never {
  if (!(error instanceof Refusal)) throw error;
  // A refusal's last sentence is its cure.
  const at = error.message.lastIndexOf(". ") + 1;
  throw invalidValue("", error.message.slice(0, at), error.message.slice(at + 1));
}

const onStore = <Value>(settings: Settings, work: (store: Store) => Promise<Value>): Promise<Value> =>
  withStore(settings, createLogger(settings.logLevel ?? "warn"), work).catch(asBadInput);

const onDatabase = <Value>(settings: Settings, work: (url: string) => Promise<Value>): Promise<Value> =>
  withDatabase(settings, createLogger(settings.logLevel ?? "warn"), work).catch(asBadInput);

const counted = (count: number, thing: string): string => `${count} ${thing}${count === 1 ? "" : "s"}`;
const describeContents = ({ twins, runs }: BackupContents): string =>
  `${counted(twins, "twin")} and ${counted(runs, "run")}`;

export async function createKey(name: string, flags: JsonFlags & { role: Role }): Promise<void> {
  const { key, secret } = await onStore(settingsFor(flags, { mayCreate: true }), (store) =>
    store.keys.create(name, flags.role),
  );
  say(`Created the ${key.role} key ${key.name}. Keep its secret: it is not shown again.`);
  await printResult({ ...key, secret }, flags, () => [secret]);
}

export async function listKeys(flags: JsonFlags): Promise<void> {
  const keys = await onStore(settingsFor(flags), (store) => store.keys.list());
  const day = (date?: Date): string => date?.toISOString().slice(0, 10) ?? "";
  const cells: Record<string, (key: KeyRecord) => string> = {
    name: (key) => key.name,
    role: (key) => key.role,
    created: (key) => day(key.createdAt),
    revoked: (key) => day(key.revokedAt),
    id: (key) => key.id,
  };
  const columns = Object.entries(cells).map(([heading, cell]) => ({ heading, cell, left: true }));
  await printResult({ keys }, flags, () => (keys.length > 0 ? table(columns, keys) : ["There are no keys."]));
}

export async function revokeKey(idOrName: string, flags: Flags): Promise<void> {
  const key = await onStore(settingsFor(flags), (store) => store.keys.revoke(idOrName));
  await printLines([`The key ${key.name} is revoked.`]);
}

export async function pruneData(flags: JsonFlags & { olderThanDays: number; dryRun?: boolean }): Promise<void> {
  if (flags.olderThanDays < 0 || flags.olderThanDays > MOST_DAYS)
    throw invalidValue("--older-than-days", `${flags.olderThanDays} is not allowed here.`, `Give 0 to ${MOST_DAYS}.`);
  const pruned = await onStore(settingsFor(flags), (store) => prune(store.database, flags));
  await printResult(pruned, flags, ({ runs, revisions }) => [
    `${flags.dryRun ? "Would remove" : "Removed"} ${counted(runs, "run")} and ${counted(revisions, "revision")}.`,
  ]);
}

export async function backUpData(file: string, flags: Flags & { force?: boolean }): Promise<void> {
  const existing = statSync(file, { throwIfNoEntry: false });
  if (existing && !existing.isFile()) throw invalidValue(file, "This is not a file.", "Name the file to write.");
  if (existing && !flags.force)
    throw invalidValue(file, "This file exists.", "Name another, or add --force to replace it.");
  try {
    accessSync(dirname(file), constants.W_OK);
  } catch {
    throw invalidValue(file, "Its folder is missing or cannot be written.", "Choose another.");
  }
  const contents = await onDatabase(settingsFor(flags), (url) => backUp(url, file));
  await printLines([`Wrote ${describeContents(contents)} to ${file}.`]);
}

export async function restoreData(file: string, flags: Flags): Promise<void> {
  if (!existsSync(file)) throw invalidValue(file, "There is no such file.", "Name one that `voltlane backup` wrote.");
  const contents = await onDatabase(settingsFor(flags, { mayCreate: true }), (url) => restore(url, file));
  await printLines([`Restored ${describeContents(contents)}.`]);
}
