// A twin at one of its revisions, with its saved scenarios and its runs.
import type { GraphQLResolveInfo } from "graphql";
import { type ClassType, ID, Int } from "type-graphql";
import { exportCase } from "../../formats/index.js";
import { twinBounds } from "../../gis/index.js";
import { type ScenarioRecord, type Store, type TwinRecord } from "../../store/index.js";
import type { Twin } from "../../twin/index.js";
import type { Context } from "../context.js";
import { found } from "../errors.js";
import { tooCostly } from "../limits/operation.js";
import { connectionType, keep, PAGE_ARGUMENTS, type PageArguments, PageArgumentsType, pageOf } from "./connection.js";
import { argumentsType, type FieldDeclaration, objectType, optional, required } from "./declare.js";
import { ProfileEntries } from "./entries.js";
import { BoundingBoxType, filteredPages } from "./geometry.js";
import { GridType } from "./grid.js";
import { DateTime } from "./progress.js";
import { ElementCountsType, pageOfRevisions, RevisionConnection } from "./revision.js";
import { RoadsType, StationTypes } from "./roads.js";
import { pageOfRuns, RunConnection, RunsArgumentsType, RunType } from "./run.js";
import { ScenarioTypes } from "./scenario.js";
import { enterRevision, withTwin } from "./twin-scope.js";

/** The name under which a case file's scenario is saved, and which a run uses when it is given no other. */
export const DEFAULT_SCENARIO = "default";

/** The twin as it was at `revision`, or as it is. */
export async function findTwin(store: Store, id: string, revision?: number): Promise<TwinRecord | undefined> {
  const [twin, then] = await Promise.all([
    store.twins.get(id),
    revision === undefined ? undefined : store.twins.revision(id, revision),
  ]);
  if (!twin || revision === undefined) return twin;
  return then && { ...twin, ...then, createdAt: twin.createdAt, updatedAt: then.createdAt };
}

/** The scenario with this id or, without one, the twin's default scenario if it has one. */
export async function findScenario(store: Store, twinId: string, id?: string): Promise<ScenarioRecord | undefined> {
  const saved = await store.scenarios.ofTwin(twinId);
  if (id === undefined) return saved.find(({ name }) => name === DEFAULT_SCENARIO);
  return found(
    saved.find((scenario) => scenario.id === id),
    "scenario",
    id,
  );
}

const elementsOf = ({ counts }: TwinRecord): number => Object.values(counts).reduce((sum, count) => sum + count);

async function load(twin: TwinRecord, context: Context, info: GraphQLResolveInfo): Promise<Twin> {
  if (!context.budget.spendOnRows(elementsOf(twin))) throw tooCostly(context.limits);
  enterRevision({ twinId: twin.id, revision: twin.revision }, info);
  return withTwin(context, info, (content) => content);
}

export const SavedScenarioType = objectType<ScenarioRecord, Omit<ScenarioRecord, "version">>(
  "SavedScenario",
  "A scenario that is kept with a twin under a name.",
  () => ({
    id: required(ID, "The scenario's id."),
    twinId: required(ID, "The id of its twin."),
    name: required(String, "Unique among the twin's scenarios."),
    scenario: required(ScenarioTypes.output, "Its settings, with the defaults filled in."),
    standing: required(Boolean, "Whether its capacity and headroom are calculated again whenever the twin changes."),
    createdAt: required(DateTime, "When it was first saved."),
    updatedAt: required(DateTime, "When it was last saved."),
  }),
);

const scenarioArguments = (description: string): ClassType<{ scenarioId?: string }> =>
  argumentsType<{ scenarioId?: string }>(() => ({ scenarioId: optional(ID, description) }));

const latest = (kind: "CAPACITY" | "HEADROOM"): FieldDeclaration<TwinRecord> =>
  optional(
    RunType,
    `The successful ${kind} run on the highest revision. Those of a standing scenario come before all others.`,
    ({ id }, { store }, _info, { scenarioId }) => store.runs.latest(id, kind, scenarioId),
    scenarioArguments("Considers only the runs of this saved scenario."),
  );

const ProfileArguments = argumentsType<PageArguments & { names?: string[] }>(() => ({
  names: optional([ID], "Keeps only the profiles with these names."),
  ...PAGE_ARGUMENTS,
}));

export const TwinType: ClassType<TwinRecord> = objectType<TwinRecord, Omit<TwinRecord & Twin, "sequence" | "version">>(
  "Twin",
  "A grid, roads, charging stations and daily profiles, at one revision. Scenarios and runs belong to all revisions.",
  () => ({
    id: required(ID, "The twin's id."),
    revision: required(Int, "The revision that is shown. It starts at 1, and each change adds 1."),
    name: required(String, "A name for people."),
    description: optional(String, "Where the data comes from, and what was assumed."),
    createdAt: required(DateTime, "When revision 1 was made."),
    updatedAt: required(DateTime, "When this revision was made."),
    counts: required(ElementCountsType, "How many elements of each kind it has."),
    bounds: optional(
      BoundingBoxType,
      "The box around all that it places; null without coordinates.",
      async (twin, context, info) => twinBounds(await load(twin, context, info)),
    ),
    grid: required(
      GridType,
      "Its grid, which may be empty.",
      async (twin, context, info) => (await load(twin, context, info)).grid,
    ),
    roads: required(
      RoadsType,
      "Its roads, which may be empty.",
      async (twin, context, info) => (await load(twin, context, info)).roads,
    ),
    stations: filteredPages(
      connectionType("Station", StationTypes.output),
      "stations",
      "Its charging stations.",
      async (twin, context, info) => (await load(twin, context, info)).stations,
    ),
    profiles: required(
      connectionType("Profile", ProfileEntries.output),
      "Its daily profiles.",
      async (twin, context, info, { names, ...page }) => {
        const profiles = Object.entries((await load(twin, context, info)).profiles).map(([name, values]) => ({
          name,
          values,
        }));
        return pageOf(keep(profiles, { name: names }, context), page, context);
      },
      ProfileArguments,
    ),
    caseFile: required(
      String,
      "The text of a case file that imports to this same twin.",
      async (twin, context, info, { scenarioId }) => {
        const saved = await findScenario(context.store, twin.id, scenarioId);
        const content = await load(twin, context, info);
        return context.budget.spend(elementsOf(twin)) ? exportCase(content, saved?.scenario) : "";
      },
      scenarioArguments(`The saved scenario to include. Without it, the one named "${DEFAULT_SCENARIO}", if any.`),
    ),
    revisions: required(
      RevisionConnection,
      "Its revisions up to this one, oldest first.",
      (twin, context, _info, page) => pageOfRevisions(twin, page, context),
      PageArgumentsType,
    ),
    scenarios: required([SavedScenarioType], "Its saved scenarios, oldest first.", ({ id }, { store }) =>
      store.scenarios.ofTwin(id),
    ),
    runs: required(
      RunConnection,
      "Its runs, newest first, without the parts of studies.",
      ({ id }, context, _info, args) => pageOfRuns({ ...args, twinId: id }, context),
      RunsArgumentsType,
    ),
    latestCapacity: latest("CAPACITY"),
    latestHeadroom: latest("HEADROOM"),
  }),
);

export const TwinConnection = connectionType("Twin", TwinType);
