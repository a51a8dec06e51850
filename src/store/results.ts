// Reads results, piece by piece. A result never changes, so pieces are cached and shared: callers must not change them.
import { LRUCache } from "lru-cache";
import type { Cohort, PlanStep } from "../capacity/results.js";
import type { HeadroomResult } from "../grid/results.js";
import { batched, bySlot, isId, slotted } from "./batch.js";
import type { Database } from "./database.js";
import { notFound } from "./errors.js";
import type { RunKind, RunResults } from "./records.js";
import { listPart } from "./result-parts.js";

export type StepList = { [Key in keyof PlanStep]: PlanStep[Key] extends unknown[] ? Key : never }[keyof PlanStep];

/** A step of a plan with only some of its lists. */
export type PartialStep<List extends StepList> = Omit<PlanStep, Exclude<StepList, List>>;

export type ResultSummary<Kind extends RunKind> = { [Each in Kind]: Omit<RunResults[Each], "steps" | "cohorts"> }[Kind];

type Step = { step: number } & Record<string, unknown>;

const CACHED_CHARACTERS = 200_000_000;

export class Results {
  private readonly cache = new LRUCache<string, object>({ maxSize: CACHED_CHARACTERS });
  private readonly loading = new Map<string, Promise<object | undefined>>();

  private readonly readPart = batched(async (keys: { runId: string; name: string }[]) => {
    const rows = await this.database.prisma.$queryRaw<{ slot: number; body: string }[]>`
      SELECT k.slot, p.body FROM json_to_recordset(${slotted(keys)}::text::json) k(slot int, "runId" uuid, name text)
      JOIN result_parts p USING ("runId", name)`;
    return bySlot(keys, rows).map(([row]): string | undefined => row?.body);
  });

  constructor(private readonly database: Database) {}

  /** The result without its steps and cohorts; undefined unless the run has succeeded. */
  summary<Kind extends RunKind>(runId: string): Promise<ResultSummary<Kind> | undefined> {
    return this.part(runId, "summary");
  }

  async cohorts(runId: string): Promise<Cohort[]> {
    return (await this.part<Cohort[]>(runId, "cohorts")) ?? [];
  }

  /** The steps that the result covers. */
  async stepNumbers(runId: string): Promise<number[]> {
    return ((await this.part<Step[]>(runId, "steps")) ?? []).map(({ step }) => step);
  }

  /** A plan's steps, or those of them in `wanted`, with only the named lists. */
  async steps<List extends StepList>(
    runId: string,
    lists: readonly List[],
    wanted?: readonly number[],
  ): Promise<PartialStep<List>[]> {
    return (await this.readSteps(runId, lists, wanted)) as unknown as PartialStep<List>[];
  }

  async headroomSteps(runId: string, wanted?: readonly number[]): Promise<HeadroomResult["steps"]> {
    return (await this.readSteps(runId, ["buses"], wanted)) as HeadroomResult["steps"];
  }

  /** The result as the library returned it. */
  async whole<Kind extends RunKind>(runId: string): Promise<RunResults[Kind] | undefined> {
    const [summary, cohorts, heads] = await Promise.all(
      ["summary", "cohorts", "steps"].map((name) => this.part<object>(runId, name)),
    );
    const steps = heads && (await this.readSteps(runId));
    return summary && ({ ...summary, ...(cohorts && { cohorts }), ...(steps && { steps }) } as RunResults[Kind]);
  }

  private async readSteps(runId: string, lists?: readonly string[], wanted?: readonly number[]): Promise<Step[]> {
    const heads = (await this.part<Step[]>(runId, "steps")) ?? [];
    const fill = async (head: Step): Promise<Step> => {
      const entries = Object.entries(head)
        .filter(([key, value]) => !Array.isArray(value) || !lists || lists.includes(key))
        .map(async ([key, value]) => [key, Array.isArray(value) ? await this.list(runId, key, head.step) : value]);
      return Object.fromEntries(await Promise.all(entries));
    };
    return Promise.all(heads.filter(({ step }) => !wanted || wanted.includes(step)).map(fill));
  }

  private async list(runId: string, list: string, step: number): Promise<unknown[]> {
    const values = await this.part<unknown[]>(runId, listPart(list, step));
    if (!values) throw notFound("run", "runId", runId);
    return values;
  }

  private async part<Value>(runId: string, name: string): Promise<Value | undefined> {
    if (!isId(runId)) return undefined;
    const key = `${runId}/${name}`;
    const cached = this.cache.get(key);
    if (cached) return cached as Value;
    // A read that began before the run ended finds nothing, so only what it finds is taken over.
    const shared = await this.loading.get(key);
    if (shared) return shared as Value;
    const loading = this.readPart({ runId, name }).then((body) => {
      if (body === undefined) return undefined;
      const value: object = this.cache.get(key) ?? JSON.parse(body);
      this.cache.set(key, value, { size: body.length + 500 });
      return value;
    });
    this.loading.set(key, loading);
    try {
      return (await loading) as Value | undefined;
    } finally {
      this.loading.delete(key);
    }
  }
}
