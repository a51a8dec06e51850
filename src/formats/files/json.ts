// JSON with errors that name the line, and with limits checked before anything is built.
import { printParseErrorCode, visit } from "jsonc-parser";
import { formatPath, quote } from "../../twin/index.js";
import { checkLimit, IMPORT_LIMITS } from "../limits.js";
import { type OpenFile, refuse } from "../reader.js";

const FAULTS: Record<string, string> = {
  PropertyNameExpected: "A key in double quotes is expected",
  ValueExpected: "A value is expected",
  ColonExpected: "A colon is missing",
  CommaExpected: "A comma is missing",
  CloseBraceExpected: "A closing } is missing",
  CloseBracketExpected: "A closing ] is missing",
  EndOfFileExpected: "There is more after the end of the JSON",
  InvalidCommentToken: "JSON allows no comment",
  UnexpectedEndOfString: "A closing quote is missing",
};

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Checks the limits, and counts the keys as written. */
function measure(text: string, file: string): number {
  let [depth, values, keys] = [0, 0, 0];
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '"') for (at++; at < text.length && text[at] !== '"';) at += text[at] === "\\" ? 2 : 1;
    else if (char === ":") keys++;
    else if (char === "}" || char === "]") depth = Math.max(0, depth - 1);
    else if (char === "," || char === "{" || char === "[") {
      if (char !== "," && ++depth > IMPORT_LIMITS.nesting)
        refuse(
          { file },
          "TOO_LARGE",
          `The JSON is nested more than ${IMPORT_LIMITS.nesting} deep, which is the limit.`,
          "Check that this is the right file.",
        );
      checkLimit(file, ++values, IMPORT_LIMITS.cells, "values");
    }
  }
  return keys;
}

function countKeys(value: unknown): number {
  if (typeof value !== "object" || value === null) return 0;
  const children: unknown[] = Array.isArray(value) ? value : Object.values(value);
  return children.reduce((sum: number, child) => sum + countKeys(child), Array.isArray(value) ? 0 : children.length);
}

/** The slow path, for text that is known to be faulty: finds the first fault. */
function refuseAtFault(text: string, file: string): never {
  const open: Set<string>[] = [];
  visit(
    text,
    {
      onObjectBegin: () => void open.push(new Set()),
      onObjectEnd: () => void open.pop(),
      onObjectProperty: (key, _offset, _length, line) => {
        if (open.at(-1)?.has(key))
          refuse(
            { file, line: line + 1 },
            "AMBIGUOUS",
            `The key ${quote(key)} is given twice.`,
            "Keep one of the two.",
          );
        open.at(-1)?.add(key);
      },
      onError: (code, offset, _length, line, column) => {
        const found =
          offset < text.length ? quote(text.slice(offset, offset + 20).split("\n")[0]) : "the end of the file";
        const fault = `${FAULTS[printParseErrorCode(code)] ?? "This is not valid JSON"} at ${found} (column ${column + 1}).`;
        const cure =
          "Mend the JSON: plain double quotes, decimal points, and commas between values but not after the last.";
        refuse({ file, line: line + 1 }, "UNREADABLE_FILE", fault, cure);
      },
    },
    { disallowComments: true },
  );
  return refuse({ file }, "UNREADABLE_FILE", "This is not valid JSON.", "Export the file again.");
}

/** Parses strict JSON. A key given twice is refused, since one of its values would be lost. */
export function parseJson(text: string, file: string): unknown {
  const keys = measure(text, file);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    refuseAtFault(text, file);
  }
  return countKeys(value) === keys ? value : refuseAtFault(text, file);
}

export function readJson(file: OpenFile): unknown {
  return parseJson(file.text(), file.name);
}

/** The line of each path, such as `grid.buses[3].id`; for a path that is not there, that of the nearest one above. */
export function linesOfPaths(text: string, paths: readonly string[]): (number | undefined)[] {
  const ancestry = (path: string): string[] => [
    path,
    ...[...path.slice(0, 1000).matchAll(/[.[]/g)].map((match) => path.slice(0, match.index)).reverse(),
  ];
  const wanted = new Set(paths.flatMap(ancestry));
  const lines = new Map<string, number>();
  const enter = (
    _offset: number,
    _length: number,
    line: number,
    _column: number,
    path: () => PropertyKey[],
  ): boolean => {
    const name = formatPath(path());
    if (wanted.has(name)) lines.set(name, line + 1);
    return name === "" || wanted.has(name);
  };
  visit(text, {
    onObjectBegin: enter,
    onArrayBegin: enter,
    // Without these the parser never resumes after a value that `enter` passed over.
    onObjectEnd: () => {},
    onArrayEnd: () => {},
    onLiteralValue: (_value, ...place) => void enter(...place),
  });
  return paths.map((path) =>
    ancestry(path)
      .map((name) => lines.get(name))
      .find(Boolean),
  );
}
