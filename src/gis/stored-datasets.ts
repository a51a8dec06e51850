// Datasets from the store. Whether a twin or run exists is asked every time; what never changes is kept.
import { LRUCache } from "lru-cache";
import { hasEnded, type RunRecord, type Store } from "../store/index.js";
import type { Twin } from "../twin/index.js";
import type { DatasetSource } from "./dataset.js";
import { RequestError } from "./request-error.js";
import { type MappedStep, type ResultTables, tabulateHeadroom, tabulatePlan } from "./result-tables.js";

/** About 200 MB; a day of hours on 10,000 buses has 2 million. */
const CACHED_VALUES = 12_000_000;
const PLAN_LISTS = ["buses", "branches", "substations", "sops", "stations", "links"] as const;

export function storedDatasets(store: Store): DatasetSource {
  const tables = new LRUCache<string, ResultTables, { run: RunRecord; twin: Twin }>({
    maxSize: CACHED_VALUES,
    // A result larger than the cache has it to itself, instead of being read again for every tile.
    sizeCalculation: (results) => Math.min(countValues(results), CACHED_VALUES),
    fetchMethod: (_id, _stale, { context }) => readTables(store, context.run, context.twin),
    ignoreFetchAbort: true,
  });
  return {
    async twin(id) {
      const record = await store.twins.get(id);
      const twin = record && (await store.twins.load(id, record.revision));
      if (!twin) return null;
      return { key: `twin ${id} ${record.revision}`, final: false, revision: record.revision, twin, results: null };
    },
    async run(id) {
      const run = await store.runs.get(id);
      const stored = run && (await store.twins.load(run.twinId, run.revision));
      if (!stored) return null;
      const twin = withSopRating(stored, run.scenario.sopRatingMva);
      const mapped = run.state === "SUCCEEDED" && ["CAPACITY", "FLEET_CHECK", "HEADROOM"].includes(run.kind);
      return {
        key: `run ${id} ${run.state}`,
        final: hasEnded(run.state),
        revision: run.revision,
        twin,
        results: mapped ? await tables.forceFetch(id, { context: { run, twin } }) : null,
      };
    },
  };
}

const resized = new WeakMap<Twin, { ratingMva: number; twin: Twin }>();

/** The twin as the run saw it. The copy is kept, since features and tiles are cached by the twin object. */
function withSopRating(twin: Twin, ratingMva: number | undefined): Twin {
  if (ratingMva === undefined) return twin;
  let known = resized.get(twin);
  if (known?.ratingMva !== ratingMva) {
    const sops = twin.grid.sops.map((sop) => ({ ...sop, ratingMva }));
    resized.set(twin, (known = { ratingMva, twin: { ...twin, grid: { ...twin.grid, sops } } }));
  }
  return known.twin;
}

async function readTables({ results }: Store, run: RunRecord, twin: Twin): Promise<ResultTables> {
  const deleted = (): Error => new RequestError(404, "The run has just been deleted.");
  const numbers = await results.stepNumbers(run.id);
  if (run.kind === "HEADROOM") {
    const summary = await results.summary<"HEADROOM">(run.id);
    if (!summary) throw deleted();
    const steps = [];
    for (const step of numbers) steps.push(...(await results.headroomSteps(run.id, [step])));
    return tabulateHeadroom(twin, { ...summary, steps });
  }
  // A step at a time, so that the server answers others in between.
  async function* steps(): AsyncIterable<MappedStep> {
    for (const step of numbers) yield* await results.steps(run.id, PLAN_LISTS, [step]);
  }
  const summary = await results.summary<"CAPACITY" | "FLEET_CHECK">(run.id);
  if (!summary) throw deleted();
  return tabulatePlan(twin, {
    ...summary,
    steps: steps(),
    limits: "limits" in summary ? summary.limits : [],
    violations: "violations" in summary ? summary.violations : summary.existingViolations,
  });
}

function countValues({ layers }: ResultTables): number {
  const columns = Object.values(layers).flatMap(({ byStep }) => Object.values(byStep).flat());
  return columns.reduce((sum, column) => sum + column.length, 1);
}
