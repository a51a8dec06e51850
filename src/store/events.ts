// The streams that clients subscribe to. Each numbers its events from 1, and starts with the first one above `after`.
// A stream of a run or twin that does not exist is empty.
import { batched, bySlot, isId, slotted, toCount } from "./batch.js";
import type { Database } from "./database.js";
import { type EventPage, EventStream } from "./event-stream.js";
import type { RunEvent } from "./generated/client.js";
import type { Notifications } from "./notifications.js";
import { type CapacityEvent, hasEnded, type ProgressEvent, type StepEvent, type TwinEvent } from "./records.js";
import type { PartialStep, Results, StepList } from "./results.js";
import { parseOptional, type RunRow, type Runs, toRun } from "./runs.js";
import type { Twins } from "./twins.js";

const PAGE = 50;

interface Cursor {
  id: string;
  after: number;
}

/** A row of an outer join that may have found no event. */
type Joined<Row, Always> = { slot: number } & Always & (Row | { [Key in keyof Row]: null });

export class Events {
  private readonly readProgress = batched(async (keys: Cursor[]): Promise<EventPage<ProgressEvent>[]> => {
    const rows = await this.database.prisma.$queryRaw<Joined<RunEvent, { lastNumber: number | null }>[]>`
      SELECT k.slot, CASE WHEN r."endedAt" IS NOT NULL THEN r."eventCount" END AS "lastNumber", e.*
      FROM json_to_recordset(${slotted(keys)}::text::json) k(slot int, id uuid, after int) JOIN runs r USING (id)
      LEFT JOIN LATERAL (
        SELECT * FROM run_events WHERE "runId" = k.id AND number > k.after ORDER BY number LIMIT ${PAGE}
      ) e ON true ORDER BY e.number`;
    return bySlot(keys, rows).map((group, slot) => {
      const events = group.flatMap((row): ProgressEvent[] => {
        if (row.number === null) return [];
        const { number, runId, state, at } = row;
        return [
          { number, runId, state, at, progress: parseOptional(row.progress), failure: parseOptional(row.failure) },
        ];
      });
      const reached = events.at(-1)?.number ?? keys[slot].after;
      return { events, last: group.length === 0 || reached >= (group[0].lastNumber ?? Infinity) };
    });
  });

  private readonly readCapacities = batched(async (keys: Cursor[]): Promise<EventPage<CapacityEvent>[]> => {
    const rows = await this.database.prisma.$queryRaw<Joined<RunRow, unknown>[]>`
      SELECT k.slot, r.*
      FROM json_to_recordset(${slotted(keys)}::text::json) k(slot int, id uuid, after int) JOIN twins USING (id)
      LEFT JOIN LATERAL (
        SELECT * FROM runs WHERE "twinId" = k.id AND "capacityEvent" > k.after ORDER BY "capacityEvent" LIMIT ${PAGE}
      ) r ON true ORDER BY r."capacityEvent"`;
    return bySlot(keys, rows).map((group) => ({
      events: group.flatMap((row) =>
        row.id && row.capacityEvent ? [{ number: row.capacityEvent, run: toRun(row) }] : [],
      ),
      last: group.length === 0,
    }));
  });

  constructor(
    private readonly database: Database,
    private readonly notifications: Notifications,
    private readonly twins: Twins,
    private readonly runs: Runs,
    private readonly results: Results,
  ) {}

  /** A run's changes of state and reports of progress. The last event has its final state. */
  progress(runId: string, after?: number): AsyncIterableIterator<ProgressEvent> {
    return this.stream(runId, after, (from) => this.readProgress({ id: runId, after: from }));
  }

  /** One event for each step of the final plan, with the named lists. A run that ends without a plan has none. */
  steps<List extends StepList>(
    runId: string,
    lists: readonly List[],
    after?: number,
  ): AsyncIterableIterator<StepEvent<PartialStep<List>>> {
    let planIsStored = false;
    return this.stream(runId, after, async (from) => {
      if (!planIsStored) {
        const run = await this.runs.get(runId);
        planIsStored = run?.state === "SUCCEEDED" && (run.kind === "CAPACITY" || run.kind === "FLEET_CHECK");
        if (!planIsStored) return { events: [], last: !run || hasEnded(run.state) };
      }
      const [summary, steps] = await Promise.all([
        this.results.summary<"CAPACITY">(runId),
        this.results.steps(runId, lists, [from]),
      ]);
      if (!summary || steps.length === 0) return { events: [], last: true };
      return { events: [{ number: from + 1, runId, stepMinutes: summary.stepMinutes, step: steps[0] }], last: false };
    });
  }

  /** A twin's revisions, and at last its deletion. Without `after`, those from now on. */
  async twinChanges(twinId: string, after?: number): Promise<AsyncIterableIterator<TwinEvent>> {
    const start = after ?? (await this.twins.get(twinId))?.revision;
    return this.stream<TwinEvent>(twinId, start, async (from) => {
      const revisions = await this.twins.revisions(twinId, { after: from, limit: PAGE });
      if (revisions.length === 0 && !(await this.twins.get(twinId))) {
        const deletion = { number: from + 1, twinId, revision: from, tables: [], at: new Date() };
        return { events: start === undefined ? [] : [{ ...deletion, change: "DELETED" }], last: true };
      }
      const events = revisions.map(({ revision, changedTables: tables, createdAt: at }): TwinEvent => {
        return { number: revision, twinId, change: revision === 1 ? "CREATED" : "EDITED", revision, tables, at };
      });
      return { events, last: false };
    });
  }

  /** The capacity runs of a twin's standing scenarios, as they succeed or fail. Without `after`, those from now on. */
  async capacities(twinId: string, after?: number): Promise<AsyncIterableIterator<CapacityEvent>> {
    const twin = isId(twinId) ? await this.database.prisma.twin.findUnique({ where: { id: twinId } }) : null;
    return this.stream(twinId, after ?? twin?.capacityEvents, (from) =>
      this.readCapacities({ id: twinId, after: from }),
    );
  }

  private stream<Event extends { number: number }>(
    id: string,
    after: number | undefined,
    readPage: (after: number) => Promise<EventPage<Event>>,
  ): AsyncIterableIterator<Event> {
    const read = async (from: number): Promise<EventPage<Event>> =>
      isId(id) ? readPage(from) : { events: [], last: true };
    return new EventStream(this.notifications, { topic: id, read }, toCount(after ?? 0));
  }
}
