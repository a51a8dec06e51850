// Files that Voltlane writes.
import type { Scenario, Twin } from "../twin/index.js";

/** JSON that reads and compares well: a line for each element and each list of numbers. */
function layOut(value: unknown, indent: string): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  if (Array.isArray(value))
    return typeof value[0] === "object"
      ? `[\n${value.map((element) => inner + JSON.stringify(element)).join(",\n")}\n${indent}]`
      : JSON.stringify(value);
  const lines = Object.entries(value)
    .filter(([, child]) => child !== undefined)
    .map(([key, child]) => `${inner}${JSON.stringify(key)}: ${layOut(child, inner)}`);
  return lines.length > 0 ? `{\n${lines.join(",\n")}\n${indent}}` : "{}";
}

/** A case file's text. Importing it gives this twin and scenario back. */
export function exportCase(twin: Twin, scenario?: Scenario): string {
  return `${layOut({ ...twin, scenario }, "")}\n`;
}

export type CsvValue = string | number | boolean | null | undefined;

function formatCell(value: CsvValue): string {
  if (typeof value !== "string") return String(value ?? "");
  const inert = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]|^\s|\s$/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** CSV by RFC 4180. Text that a spreadsheet would run as a formula gets a leading apostrophe; numbers stay numbers. */
export function formatCsv(header: readonly string[], rows: Iterable<readonly CsvValue[]>): string {
  return [header, ...rows].map((row) => `${row.map(formatCell).join(",")}\r\n`).join("");
}
