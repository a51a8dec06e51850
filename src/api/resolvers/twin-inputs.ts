// What the root fields for twins are given.
import { ID, Int } from "type-graphql";
import type { ImportOptions } from "../../formats/index.js";
import type { TwinEdit } from "../../store/index.js";
import { type CaseInput, caseSchema } from "../../twin/index.js";
import type { Upload } from "../imports/uploads.js";
import { argumentsType, inputType, optional, required } from "../types/declare.js";
import { TABLE_EDITS } from "../types/edits.js";
import { ProfileEntries } from "../types/entries.js";
import { fieldsOf } from "../types/from-zod.js";
import { FileInput, ImportOptionsInput } from "../types/imports.js";
import { type ScenarioArgument, ScenarioTypes } from "../types/scenario.js";
import { DEFAULT_SCENARIO } from "../types/twin.js";

export interface TwinKey {
  id: string;
  revision?: number;
}
export const TwinArguments = argumentsType<TwinKey>(() => ({
  id: required(ID, "The twin's id."),
  revision: optional(Int, "The revision to show; the current one without it."),
}));

export type NewTwin = Omit<CaseInput, "scenario"> & { scenario?: ScenarioArgument };
export const CreateTwinInput = inputType("CreateTwinInput", "The content of a case file.", () => ({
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

export interface Change {
  twinId: string;
  expectedRevision?: number;
}
const CHANGE = {
  twinId: required(ID, "The id of the twin."),
  expectedRevision: optional(Int, "Refuses with STALE_REVISION unless the twin is at this revision."),
};

export type Import = Partial<Change> & { files: Upload[]; options?: ImportOptions };
export const ImportTwinInput = inputType<Import>("ImportTwinInput", "Files to merge into one twin.", () => ({
  files: required([FileInput], "Any mix of the formats that can be imported, also in archives."),
  options: optional(ImportOptionsInput, "What the files leave open."),
  twinId: optional(ID, "A twin that the files add to, changing its elements of the same id. Without it, a new twin."),
  expectedRevision: CHANGE.expectedRevision,
}));

export const EditTwinInput = inputType<Change & TwinEdit>(
  "EditTwinInput",
  "Changes that make one new revision.",
  () => ({
    ...CHANGE,
    name: optional(String, "A new name."),
    description: optional(String, "A new description; null removes it."),
    ...TABLE_EDITS,
  }),
);

export const DeleteTwinInput = inputType<Change>("DeleteTwinInput", "The twin to delete.", () => CHANGE);
