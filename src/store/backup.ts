// Backups without pg_dump, which the embedded PostgreSQL lacks. A backup is gzipped lines of JSON:
//   {"format":"voltlane backup","migrations":[…]}     first
//   ["twins"]                                         a table, followed by one object for each of its rows
//   ["end", 1234]                                     last, with the number of rows
// It holds data and no SQL, so it restores into any version of PostgreSQL, and into any later release of Voltlane.
import { randomBytes } from "node:crypto";
import { createReadStream, createWriteStream } from "node:fs";
import { rename, rm } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { createGunzip, createGzip } from "node:zlib";
import type pg from "pg";
import { z } from "zod";
import { InputError } from "../twin/index.js";
import { withClient } from "./database.js";
import { Refusal } from "./errors.js";
import {
  appliedMigrations,
  applyMigrations,
  assertKnownMigrations,
  assertUnicode,
  migrate,
  readMigrations,
} from "./migrate.js";
import { TABLE_NAMES, TABLES } from "./tables.js";

const FORMAT = "voltlane backup";
const headerSchema = z.object({ format: z.literal(FORMAT), migrations: z.array(z.string()).min(1) });

/** Each after those that it refers to. The queue is left out: workers issue its tickets again. */
export const BACKED_UP_TABLES = [
  ...["twins", "revisions", ...TABLE_NAMES.map((name) => TABLES[name].sqlName)],
  ...["scenarios", "runs", "run_events", "result_parts", "api_keys"],
];
const TABLES_WITH_SEQUENCE = ["twins", "runs"];
const CHARACTERS_PER_INSERT = 4_000_000;

export interface BackupContents {
  twins: number;
  runs: number;
}

async function hasTable(client: pg.Client, table: string): Promise<boolean> {
  return (await client.query("SELECT to_regclass($1) IS NOT NULL AS found", [table])).rows[0].found;
}

async function countContents(client: pg.Client): Promise<BackupContents> {
  const { rows } = await client.query<BackupContents>(
    `SELECT (SELECT count(*)::int FROM twins) AS twins, (SELECT count(*)::int FROM runs WHERE "parentId" IS NULL) AS runs`,
  );
  return rows[0];
}

async function* dump(client: pg.Client, migrations: string[]): AsyncGenerator<string> {
  yield `${JSON.stringify({ format: FORMAT, migrations })}\n`;
  let count = 0;
  for (const table of BACKED_UP_TABLES) {
    if (!(await hasTable(client, table))) continue;
    yield `${JSON.stringify([table])}\n`;
    // A study's row has to come before those of its parts.
    const order = TABLES_WITH_SEQUENCE.includes(table) ? "ORDER BY sequence" : "";
    await client.query(
      `DECLARE dump NO SCROLL CURSOR FOR SELECT row_to_json(t)::text AS line FROM ${table} t ${order}`,
    );
    for (;;) {
      const { rows } = await client.query<{ line: string }>(`FETCH ${table === "result_parts" ? 20 : 2000} FROM dump`);
      if (rows.length === 0) break;
      count += rows.length;
      yield rows.map(({ line }) => `${line}\n`).join("");
    }
    await client.query("CLOSE dump");
  }
  yield `${JSON.stringify(["end", count])}\n`;
}

/** Writes the database as it is at one instant, while it stays in use. The file appears only once it is complete. */
export function backUp(url: string, file: string): Promise<BackupContents> {
  return withClient(url, async (client) => {
    await client.query("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
    await client.query("SET LOCAL idle_in_transaction_session_timeout = 0");
    if (!(await hasTable(client, "twins")))
      throw new Refusal("NOT_FOUND", "DATABASE_URL", "This database has no tables of Voltlane. Check DATABASE_URL.");
    const migrations = await appliedMigrations(client);
    assertKnownMigrations(migrations, "The database");
    const draft = `${file}.${randomBytes(4).toString("hex")}.partial`;
    try {
      await pipeline(dump(client, migrations), createGzip(), createWriteStream(draft, { mode: 0o600, flush: true }));
      await rename(draft, file);
    } finally {
      await rm(draft, { force: true });
    }
    return countContents(client);
  });
}

function unreadable(file: string, reason: string): InputError {
  const fault = `This is not a whole backup of Voltlane: ${reason}.`;
  return new InputError([
    { code: "UNREADABLE_FILE", path: "", file, fault, cure: "Give a file that `voltlane backup` wrote." },
  ]);
}

/** Splits at "\n" alone: readline would also split at characters that a name may hold. */
async function* linesOf(file: string): AsyncGenerator<string> {
  const source = createReadStream(file);
  const text = source.pipe(createGunzip()).setEncoding("utf8");
  source.on("error", (error) => text.destroy(error));
  let rest = "";
  try {
    for await (const chunk of text) {
      const lines = (chunk as string).split("\n");
      lines[0] = rest + lines[0];
      rest = lines.pop() ?? "";
      yield* lines;
    }
  } catch (error) {
    throw unreadable(file, (error as Error).message);
  } finally {
    source.destroy();
  }
}

function parseLine(file: string, line: string | undefined): unknown {
  try {
    return JSON.parse(line ?? "");
  } catch {
    throw unreadable(file, "it holds something else");
  }
}

async function assertEmpty(client: pg.Client, migrations: string[]): Promise<void> {
  const { rowCount } = await client.query("SELECT FROM twins UNION ALL SELECT FROM api_keys LIMIT 1");
  if (rowCount || (await appliedMigrations(client)).length > migrations.length)
    throw new Refusal("CONFLICT", "", "This database is in use already. Restore into a new database or data folder.");
}

async function load(client: pg.Client, file: string, lines: AsyncIterable<string>): Promise<void> {
  let [table, rows, characters, count, complete] = ["", [] as string[], 0, 0, false];
  const flush = async (): Promise<void> => {
    const insert = `INSERT INTO ${table} SELECT * FROM json_populate_recordset(NULL::${table}, $1)`;
    if (rows.length > 0) await client.query(insert, [`[${rows.join()}]`]);
    count += rows.length;
    [rows, characters] = [[], 0];
  };
  for await (const line of lines) {
    complete = false;
    if (line.startsWith("[")) {
      await flush();
      const [name, total] = parseLine(file, line) as [string, number?];
      if (BACKED_UP_TABLES.includes(name)) table = name;
      else if (name === "end") complete = total === count;
      else throw unreadable(file, "it names an unknown table");
    } else if (table === "") throw unreadable(file, "it has rows of no table");
    else {
      rows.push(line);
      if ((characters += line.length) > CHARACTERS_PER_INSERT) await flush();
    }
  }
  if (!complete) throw unreadable(file, "rows are missing");
  for (const name of TABLES_WITH_SEQUENCE)
    await client.query(`SELECT setval(pg_get_serial_sequence('${name}', 'sequence'), max(sequence)) FROM ${name}`);
}

/** Fills an empty database, wholly or not at all: tables as the backup's release had them, its rows, later migrations. */
export async function restore(url: string, file: string): Promise<BackupContents> {
  const lines = linesOf(file);
  try {
    const header = headerSchema.safeParse(parseLine(file, (await lines.next()).value));
    if (!header.success) throw unreadable(file, "it holds something else");
    const { migrations } = header.data;
    assertKnownMigrations(migrations, "The backup");
    await withClient(url, async (client) => {
      await assertUnicode(client);
      await client.query("BEGIN");
      await applyMigrations(
        client,
        readMigrations().filter(({ name }) => migrations.includes(name)),
      );
      await client.query("LOCK twins, api_keys IN EXCLUSIVE MODE");
      await assertEmpty(client, migrations);
      await load(client, file, lines).catch((error: unknown) => {
        // Classes 22 and 23 are PostgreSQL's for bad data.
        throw /^2[23]/.test((error as pg.DatabaseError).code ?? "") ? unreadable(file, "its rows are damaged") : error;
      });
      await client.query("COMMIT");
    });
  } finally {
    await lines.return(undefined);
  }
  await migrate(url);
  return withClient(url, countContents);
}
