// Creating, importing, editing, deleting and reading twins.
import { Authorized, Ctx, ID, Int, Mutation, Query, Resolver } from "type-graphql";
import type { ImportOptions } from "../../formats/index.js";
import { Refusal, type ScenarioDraft, type TwinEdit, type TwinRecord } from "../../store/index.js";
import { type CaseInput, caseSchema, parseCase } from "../../twin/index.js";
import type { Context } from "../context.js";
import { found } from "../errors.js";
import type { Upload } from "../imports/uploads.js";
import { type Connection, type PageArguments, PageArgumentsType, pageOfRecords } from "../types/connection.js";
import { argumentsType, inputType, optional, required } from "../types/declare.js";
import { TABLE_EDITS } from "../types/edits.js";
import { ProfileEntries } from "../types/entries.js";
import { fieldsOf } from "../types/from-zod.js";
import { FileInput, ImportOptionsInput, ImportReportType } from "../types/imports.js";
import { attempt, type Payload, payloadType } from "../types/payload.js";
import { type ScenarioArgument, scenarioOfInput, ScenarioTypes } from "../types/scenario.js";
import { DEFAULT_SCENARIO, findTwin, TwinConnection, TwinType } from "../types/twin.js";
import { Arguments, Input } from "./decorators.js";

interface TwinKey {
  id: string;
  revision?: number;
}
const TwinArguments = argumentsType<TwinKey>(() => ({
  id: required(ID, "The twin's id."),
  revision: optional(Int, "The revision to show; the current one without it."),
}));

type NewTwin = Omit<CaseInput, "scenario"> & { scenario?: ScenarioArgument };
const CreateTwinInput = inputType("CreateTwinInput", "The content of a case file.", () => ({
  version: optional(Int, "The version of the case format, which is 1."),
  ...fieldsOf(caseSchema.pick({ name: true, description: true, grid: true, roads: true, stations: true }), "input", {
    name: "A name for people.",
    description: "Where the data comes from, and what was assumed.",
    grid: "The grid; it can be added later.",
    roads: "The roads; a twin needs none.",
    stations: "The charging stations; they can be added later.",
  }),
  profiles: optional([ProfileEntries.input], "The daily profiles that loads, generators and trips name."),
  scenario: optional(ScenarioTypes.input, `Saved with the twin under the name "${DEFAULT_SCENARIO}".`),
}));

interface Change {
  twinId: string;
  expectedRevision?: number;
}
const CHANGE = {
  twinId: required(ID, "The id of the twin."),
  expectedRevision: optional(Int, "Refuses with STALE_REVISION unless the twin is at this revision."),
};

type Import = Partial<Change> & { files: Upload[]; options?: ImportOptions };
const ImportTwinInput = inputType<Import>("ImportTwinInput", "Files to merge into one twin.", () => ({
  files: required([FileInput], "Any mix of the formats that can be imported, also in archives."),
  options: optional(ImportOptionsInput, "What the files leave open."),
  twinId: optional(ID, "A twin that the files add to, changing its elements of the same id. Without it, a new twin."),
  expectedRevision: CHANGE.expectedRevision,
}));

const EditTwinInput = inputType<Change & TwinEdit>("EditTwinInput", "Changes that make one new revision.", () => ({
  ...CHANGE,
  name: optional(String, "A new name."),
  description: optional(String, "A new description; null removes it."),
  ...TABLE_EDITS,
}));

const DeleteTwinInput = inputType<Change>("DeleteTwinInput", "The twin to delete.", () => CHANGE);

const TWIN = optional(TwinType, "The twin after the change.");
const TwinPayload = payloadType("TwinPayload", "The outcome of a change to a twin.", () => ({ twin: TWIN }));
const ImportTwinPayload = payloadType("ImportTwinPayload", "The outcome of an import.", () => ({
  twin: TWIN,
  report: optional(ImportReportType, "What was read, assumed, approximated and skipped."),
}));
const DeleteTwinPayload = payloadType("DeleteTwinPayload", "The outcome of a deletion.", () => ({
  twinId: optional(ID, "The id that the twin had."),
}));

const asDefault = (scenario: unknown): ScenarioDraft[] => (scenario ? [{ name: DEFAULT_SCENARIO, scenario }] : []);

@Resolver()
export class TwinResolver {
  @Authorized("READ")
  @Query(() => TwinConnection, { description: "All twins, newest first." })
  twins(@Arguments(PageArgumentsType) page: PageArguments, @Ctx() context: Context): Promise<Connection<TwinRecord>> {
    const { twins } = context.store;
    return pageOfRecords(
      (wanted) => twins.list(wanted),
      () => twins.count(),
      page,
      context,
    );
  }

  @Authorized("READ")
  @Query(() => TwinType, { nullable: true, description: "A twin; null if it, or the revision, does not exist." })
  twin(
    @Arguments(TwinArguments) { id, revision }: TwinKey,
    @Ctx() { store }: Context,
  ): Promise<TwinRecord | undefined> {
    return findTwin(store, id, revision);
  }

  @Authorized("PLAN")
  @Mutation(() => TwinPayload, { description: "Makes a twin from its elements." })
  createTwin(@Input(CreateTwinInput) input: NewTwin, @Ctx() { store }: Context): Promise<Payload> {
    return attempt(async () => {
      const profiles = ProfileEntries.toMap(input.profiles, "profiles");
      const { twin, scenario } = parseCase({
        ...input,
        version: input.version ?? 1,
        profiles,
        scenario: scenarioOfInput(input.scenario),
      });
      return { twin: await store.twins.createParsed(twin, asDefault(input.scenario && scenario)) };
    });
  }

  @Authorized("PLAN")
  @Mutation(() => ImportTwinPayload, {
    description: `Makes a twin from files, or adds them to one. A scenario in them is saved as "${DEFAULT_SCENARIO}".`,
  })
  importTwin(@Input(ImportTwinInput) input: Import, @Ctx() { store, importer }: Context): Promise<Payload> {
    const { files, options, twinId, expectedRevision } = input;
    return attempt(async () => {
      if (twinId === undefined) {
        const { twin, scenario, report } = await importer.read({ files, options });
        return { twin: await store.twins.createParsed(twin, asDefault(scenario)), report };
      }
      const { revision } = found(await store.twins.get(twinId), "twin", twinId);
      if (expectedRevision !== undefined && expectedRevision !== revision) {
        const message = `The twin is at revision ${revision}, not ${expectedRevision}. Read it again, then repeat the import.`;
        throw new Refusal("STALE_REVISION", "expectedRevision", message);
      }
      const base = found(await store.twins.load(twinId, revision), "twin", twinId);
      const { twin, scenario, report } = await importer.read({ files, options, base });
      // An edit that was made while the files were read is not overwritten: the import is then refused as stale.
      const record = await store.twins.reviseParsed(twinId, () => twin, revision);
      for (const draft of asDefault(scenario)) await store.scenarios.save({ twinId, ...draft });
      return { twin: record, report };
    });
  }

  @Authorized("PLAN")
  @Mutation(() => TwinPayload, { description: "Adds, changes and removes elements: all of them, or none." })
  editTwin(
    @Input(EditTwinInput, { keepNulls: true }) input: Change & TwinEdit,
    @Ctx() { store }: Context,
  ): Promise<Payload> {
    const { twinId, expectedRevision, ...edit } = input;
    return attempt(async () => ({ twin: await store.twins.edit(twinId, edit, expectedRevision ?? undefined) }));
  }

  @Authorized("ADMIN")
  @Mutation(() => DeleteTwinPayload, { description: "Deletes a twin with its revisions, scenarios and runs." })
  deleteTwin(@Input(DeleteTwinInput) input: Change, @Ctx() { store }: Context): Promise<Payload> {
    const { twinId, expectedRevision } = input;
    return attempt(async () => {
      await store.twins.delete(twinId, expectedRevision);
      return { twinId };
    });
  }
}
