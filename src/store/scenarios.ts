// Saved scenarios: named within their twin, and copied into each run that uses them.
import { parseScenario, quote, type Twin } from "../twin/index.js";
import { batched, batchedById, isId } from "./batch.js";
import type { Database, Transaction } from "./database.js";
import { notFound, Refusal } from "./errors.js";
import type { Scenario as ScenarioRow } from "./generated/client.js";
import { lockTwin } from "./locks.js";
import { checkName } from "./names.js";
import { announce, STANDING_TOPIC } from "./notifications.js";
import type { ScenarioRecord } from "./records.js";
import type { Twins } from "./twins.js";

export interface ScenarioDraft {
  /** The scenario to replace. Without it, that of the same name is replaced, if there is one. */
  id?: string;
  name: string;
  /** When absent, a scenario that exists keeps its settings, and a new one gets the defaults. */
  scenario?: unknown;
  /** When absent, a scenario that exists stays as it is, and a new one does not stand. */
  standing?: boolean;
}

const toRecord = (row: ScenarioRow): ScenarioRecord => ({ ...row, scenario: JSON.parse(row.scenario) });

/** The caller holds the twin's lock. */
export async function writeScenario(
  tx: Transaction,
  twinId: string,
  twin: Twin | undefined,
  { id, name, scenario: input, standing }: ScenarioDraft,
): Promise<ScenarioRecord> {
  checkName("name", name);
  const namesake = await tx.scenario.findUnique({ where: { twinId_name: { twinId, name } } });
  let old = namesake;
  if (id != null) {
    old = isId(id) ? await tx.scenario.findUnique({ where: { id, twinId } }) : null;
    if (!old) throw notFound("scenario", "id", id);
    if (namesake && namesake.id !== id)
      throw new Refusal("CONFLICT", "name", `Another scenario is named ${quote(name)}. Choose a different name.`);
  }
  const scenario = old && input == null ? old.scenario : JSON.stringify(parseScenario(input ?? undefined, twin));
  const data = { name, scenario, standing: standing ?? undefined };
  const row = old
    ? await tx.scenario.update({
        where: { id: old.id },
        data: { ...data, version: old.version + Number(scenario !== old.scenario), updatedAt: new Date() },
      })
    : await tx.scenario.create({ data: { ...data, twinId } });
  if (row.standing) await announce(tx, STANDING_TOPIC);
  return toRecord(row);
}

export class Scenarios {
  private readonly readOfTwin = batched(async (twinIds: string[]) => {
    const rows = await this.database.prisma.scenario.findMany({
      where: { twinId: { in: twinIds } },
      orderBy: [{ createdAt: "asc" }, { name: "asc" }],
    });
    return twinIds.map((twinId) => rows.filter((row) => row.twinId === twinId).map(toRecord));
  });

  constructor(
    private readonly database: Database,
    private readonly twins: Twins,
  ) {}

  readonly get = batchedById(async (ids) =>
    (await this.database.prisma.scenario.findMany({ where: { id: { in: ids } } })).map(toRecord),
  );

  /** Oldest first. */
  async ofTwin(twinId: string): Promise<ScenarioRecord[]> {
    return isId(twinId) ? this.readOfTwin(twinId) : [];
  }

  async save({ twinId, ...draft }: ScenarioDraft & { twinId: string }): Promise<ScenarioRecord> {
    const record = await this.twins.get(twinId);
    const twin = record && (await this.twins.load(twinId, record.revision));
    return this.database.transaction(async (tx) => {
      await lockTwin(tx, twinId);
      return writeScenario(tx, twinId, twin, draft);
    });
  }

  /** Its runs stay, each with its own copy. */
  async delete(id: string): Promise<void> {
    const deleted = isId(id) && (await this.database.transaction((tx) => tx.scenario.deleteMany({ where: { id } })));
    if (!deleted || deleted.count === 0) throw notFound("scenario", "id", id);
  }
}
