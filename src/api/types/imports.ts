// Files that are uploaded, the options for reading them, and the report of what was read.
import { GraphQLScalarType, GraphQLString } from "graphql";
import { Float, ID } from "type-graphql";
import {
  columnMappingSchema,
  fileOptionsSchema,
  type ImportedFile,
  type ImportNote,
  type ImportOptions,
  importOptionsSchema,
  type ImportReport,
  type NoteKind,
  type StationAttachment,
} from "../../formats/index.js";
import type { Upload } from "../imports/uploads.js";
import { enumType, inputType, objectType, optional, required } from "./declare.js";
import { mirrorInput } from "./from-zod.js";
import { ElementCountsType } from "./revision.js";

type Choice<Key extends keyof ImportOptions> = NonNullable<ImportOptions[Key]>;

enumType<Choice<"decimalSeparator">>("DecimalSeparator", "What stands before a number's fraction.", {
  POINT: "1.5 is one and a half.",
  COMMA: "1,5 is one and a half.",
});
enumType<Choice<"dateOrder">>("DateOrder", "How to read a date such as 01/02/2024.", {
  DAY_FIRST: "It is 1 February.",
  MONTH_FIRST: "It is 2 January.",
});
enumType<Choice<"profileScale">>("ProfileScale", "How a time series becomes a profile.", {
  PEAK: "Divided by its peak.",
  NONE: "With its values as they are.",
});
enumType<Choice<"lengthUnit">>("LengthUnit", "A unit of length in a file.", {
  KILOMETRES: "1000 m.",
  METRES: "1 m.",
  MILES: "1609.344 m.",
  FEET: "0.3048 m.",
});
enumType<Choice<"timeUnit">>("TimeUnit", "A unit of time in a file.", {
  MINUTES: "60 s.",
  HOURS: "3600 s.",
  SECONDS: "1 s.",
});

mirrorInput("ColumnMapping", "Where a table has one field of the twin.", columnMappingSchema);
mirrorInput("FileOptions", "How to read one file.", fileOptionsSchema);
export const ImportOptionsInput = mirrorInput("ImportOptions", "What the files leave open.", importOptionsSchema);

/** It stays text here, and is decoded off the event loop. */
const Base64 = new GraphQLScalarType({
  ...GraphQLString.toConfig(),
  name: "Base64",
  description: "Bytes in base64 (RFC 4648).",
});

export const FileInput = inputType<Upload>("FileInput", "A file, with either `bytes` or `text`.", () => ({
  name: required(String, "Its name, for messages and options. Its format is recognised from its content."),
  bytes: optional(Base64, "Its content exactly as it is on disk, in any encoding, compressed or not."),
  text: optional(String, "Its content, for a file that is written in the operation itself."),
}));

const NoteKindEnum = enumType<NoteKind>("NoteKind", "What an import did with something.", {
  READ: "It was taken as the file gives it.",
  ASSUMED: "The files leave it open, so a value was chosen.",
  APPROXIMATED: "The twin has something close to it.",
  SKIPPED: "It is not in the twin.",
});

const ImportNoteType = objectType<ImportNote>("ImportNote", "One line of an import's report.", () => ({
  kind: required(NoteKindEnum, "What was done."),
  file: optional(String, "The file concerned."),
  message: required(String, "The note, for people."),
}));

const ImportedFileType = objectType<ImportedFile>("ImportedFile", "A file that was read.", () => ({
  name: required(String, "Its name."),
  format: required(String, "The format that it was read as, such as MATPOWER."),
}));

const StationAttachmentType = objectType<StationAttachment>(
  "StationAttachment",
  "A station that was attached by its location.",
  () => ({
    station: required(ID, "The id of the station."),
    bus: optional(ID, "The id of the bus that was chosen; null if the files name one."),
    busDistanceKm: optional(Float, "The straight distance to that bus, in km."),
    roadNode: optional(ID, "The id of the road node that was chosen; null if none was."),
    roadDistanceKm: optional(Float, "The straight distance to that road node, in km."),
  }),
);

export const ImportReportType = objectType<ImportReport>("ImportReport", "What an import did.", () => ({
  files: required([ImportedFileType], "The files that were read, including those inside archives."),
  counts: required(ElementCountsType, "How many elements of each kind the twin has."),
  notes: required([ImportNoteType], "What was read, assumed, approximated and skipped."),
  attachments: required([StationAttachmentType], "The stations that were attached by their location."),
}));
