// What to tell a user whose file no reader takes.
import type { Problem } from "../twin/index.js";
import { baseName } from "./options.js";
import type { OpenFile } from "./reader.js";

const FORMATS = "a case file, MATPOWER, pandapower JSON, TNTP, GMNS, OpenStreetMap, or tables as CSV, xlsx or GeoJSON";
const TO_GEOJSON = "Export its layers as GeoJSON, with QGIS or ogr2ogr.";

/** Formats that planners often have, by their first bytes as Latin-1. */
const KNOWN: [RegExp, string, string][] = [
  [/^\xd0\xcf.\xe0/, "an old or password-protected Office file", "Save it as .xlsx, without a password, or as CSV."],
  [/^PK.*opendocument/s, "an OpenDocument file", "Save it as .xlsx or CSV."],
  [/^SQLite format 3/, "a GeoPackage or SQLite database", TO_GEOJSON],
  [/^\0\0'\n/, "a shapefile", TO_GEOJSON],
  [/^MATLAB \d/, "a binary MATLAB file", "Write it as a .m file with MATPOWER's savecase."],
  [
    /^(BZh|\xfd7zXZ|7z\xbc\xaf|Rar!|\(\xb5\/\xfd|.{257}ustar)/s,
    "an archive other than zip or gzip",
    "Unpack it first.",
  ],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer, not the data", "Fetch the data with git lfs pull."],
  [/^\s*<(!doctype )?html/i, "a web page", "Download the file itself, not the page that shows it."],
  [/<rdf:RDF/, "a CIM model", "Convert it with pandapower's CIM converter, and save it with to_json."],
];

/** Files that come with data sets and hold none of the data. */
export function isDocumentation(file: OpenFile): boolean {
  return /^(readme|licen[cs]e|copying|notice)[-\d.]*(txt)?$|\.(md|rst|pdf|png|jpe?g|svg)$/i.test(baseName(file.name));
}

export function describeUnrecognised(file: OpenFile): Problem {
  const problem = { path: "", file: file.name };
  if (file.head.trim() === "")
    return { ...problem, code: "UNREADABLE_FILE", fault: "The file is empty.", cure: "Save or download it again." };
  const start = Buffer.from(file.bytes.subarray(0, 1000)).toString("latin1");
  const [, what, cure] = KNOWN.find(([sign]) => sign.test(start)) ?? [];
  const fault = what ? `This is ${what}.` : "The file's format is not recognised.";
  return { ...problem, code: "UNSUPPORTED", fault, cure: cure ?? `Give ${FORMATS}.` };
}
