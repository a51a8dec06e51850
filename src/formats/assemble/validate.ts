// Validates a draft as one case, and leads each problem back to the file and line that it came from.
import { type Case, checkShape, InputError, parseCase, type Problem } from "../../twin/index.js";
import { withLines } from "../case-file.js";
import { type Element, ELEMENT_KINDS, ELEMENTS, pathOf } from "../elements.js";
import { IMPORT_LIMITS } from "../limits.js";
import { type Draft, isCase, type Part } from "./draft.js";

const HUGE_TABLE = 50_000;
const LONGEST_DESCRIPTION = 20_000;

function trace(problem: Problem, draft: Draft, stations: Element[]): { problem: Problem; part?: Part } {
  const [, table, index, key = "", rest = ""] = /^([\w.]+)\[(\d+)\](?:\.(\w+))?(.*)$/s.exec(problem.path) ?? [];
  const kind = ELEMENT_KINDS.find((candidate) => pathOf(candidate) === table);
  const element = kind && (kind === "STATIONS" ? stations : draft.elements(kind))[Number(index)];
  const origin = element && draft.origins.get(element);
  if (!element || !origin) {
    const name = problem.path.replace(/^profiles\.|\[\d+\]$/g, "");
    const part = problem.path.startsWith("scenario") ? draft.scenario?.part : draft.profiles.get(name)?.part;
    return { problem: { ...problem, file: part?.file }, part };
  }
  const change = origin.changes?.get(key);
  if (change) return { problem: { ...problem, path: key + rest, ...change } };
  // An index into the merged table would mean nothing to someone who looks at a CSV file.
  const path = isCase(origin.part) ? `${table}[${origin.index}]${key && "."}${key}${rest}` : key + rest;
  const cure = origin.part.isPlaced && problem.code === "MISSING_VALUE" ? "Fill in its cell." : problem.cure;
  return { problem: { ...problem, path, cure, ...draft.sourceOf(element) }, part: origin.part };
}

/** A huge table that is wrong throughout would fill the memory with its problems, so only its first are listed. */
function refuseMassFaults(draft: Draft, stations: Element[]): void {
  for (const kind of ELEMENT_KINDS) {
    const elements = kind === "STATIONS" ? stations : draft.elements(kind);
    const problems: Problem[] = [];
    for (const [at, element] of elements.length > HUGE_TABLE ? elements.entries() : []) {
      for (const problem of checkShape(ELEMENTS[kind].schema, element).problems)
        problems.push({ ...problem, path: `${pathOf(kind)}[${at}].${problem.path}` });
      if (problems.length >= IMPORT_LIMITS.problems) throw new InputError(problems);
    }
  }
}

/** With `someStations`, only the twin with those stations is checked, and not the scenario, which may name others. */
export function validate(draft: Draft, someStations?: Element[]): Case {
  const stations = someStations ?? draft.elements("STATIONS");
  const descriptions = [...new Set(draft.parts.flatMap((part) => part.description ?? []))];
  try {
    refuseMassFaults(draft, stations);
    return parseCase({
      version: 1,
      name: draft.name,
      ...(descriptions.length > 0 && { description: descriptions.join("\n\n").slice(0, LONGEST_DESCRIPTION) }),
      profiles: Object.fromEntries([...draft.profiles].map(([name, { values }]) => [name, values])),
      ...draft.content,
      stations,
      scenario: someStations ? undefined : draft.scenario?.input,
    });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const traced = error.problems.map((problem) => trace(problem, draft, stations));
    throw new InputError(
      [...draft.parts, undefined].flatMap((part) => {
        const own = traced.filter((entry) => entry.part === part).map((entry) => entry.problem);
        return part?.json && own.length > 0 ? withLines(own, part.json) : own;
      }),
    );
  }
}
