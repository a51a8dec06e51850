// Creating, importing, editing, deleting and reading twins.
import { Authorized, Ctx, ID, Mutation, Query, Resolver } from "type-graphql";
import { Refusal, type ScenarioDraft, type TwinEdit, type TwinRecord } from "../../store/index.js";
import { parseCase } from "../../twin/index.js";
import type { Context } from "../context.js";
import { found } from "../errors.js";
import { type Connection, type PageArguments, PageArgumentsType, pageOfRecords } from "../types/connection.js";
import { optional } from "../types/declare.js";
import { ProfileEntries } from "../types/entries.js";
import { ImportReportType } from "../types/imports.js";
import { attempt, type Payload, payloadType } from "../types/payload.js";
import { scenarioOfInput } from "../types/scenario.js";
import { DEFAULT_SCENARIO, findTwin, TwinConnection, TwinType } from "../types/twin.js";
import { Arguments, Input } from "./decorators.js";
import {
  type Change,
  CreateTwinInput,
  DeleteTwinInput,
  EditTwinInput,
  type Import,
  ImportTwinInput,
  type NewTwin,
  TwinArguments,
  type TwinKey,
} from "./twin-inputs.js";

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
