// The parts of several files, merged into one unchecked case that remembers where each element came from.
import { isDeepStrictEqual } from "node:util";
import { listSome, type Problem, type ProblemCode, quote, type ScenarioInput, throwIfAny } from "../../twin/index.js";
import { type Element, ELEMENT_KINDS, type ElementKind, ELEMENTS, elementsOf, setElements } from "../elements.js";
import { checkLimit, IMPORT_LIMITS } from "../limits.js";
import { type ImportNote, type NoteKind, type OpenFile, refuse, type Source, type TwinPart } from "../reader.js";
import { counted } from "../report.js";

export type Words = Pick<Problem, "fault" | "cure">;

/** A part with what only the case-file and table readers say about it. */
export interface Part extends TwinPart {
  /** The case file behind it. Its coordinates are final, and its paths lead to lines. */
  json?: OpenFile;
  /** True for a table, which puts its coordinates on the map itself, because it measures lengths there. */
  isPlaced?: boolean;
  /** True for the twin that the files are added to. */
  isBase?: boolean;
  /** Rows that lack required columns can only change elements from other files. This says what they lack. */
  amends?: Words;
  /** True for a public list of stations, most of which are expected to lie elsewhere. */
  isRegister?: boolean;
}

interface Origin {
  part: Part;
  /** The element's place in its part's table. */
  index: number;
  /** Where keys were set that another file changed. */
  changes?: Map<string, Source>;
}

/** Whether the part is in Voltlane's own terms already. */
export const isCase = (part?: Part): boolean => Boolean(part?.json ?? part?.isBase);

const nameOf = (part: Part): string => part.file ?? "The twin";

export class Draft {
  readonly content: Pick<TwinPart, "grid" | "roads" | "stations"> = {};
  readonly profiles = new Map<string, { values: number[]; part: Part }>();
  readonly origins = new Map<Element, Origin>();
  readonly notes: ImportNote[] = [];
  scenario?: { input: ScenarioInput; part: Part };
  private readonly problems: Problem[] = [];

  constructor(
    readonly name: string,
    readonly parts: readonly Part[],
  ) {
    const ordered = [...parts.filter((part) => !part.amends), ...parts.filter((part) => part.amends)];
    for (const kind of ELEMENT_KINDS) {
      const byId = new Map<unknown, Element>();
      setElements(this.content, kind, []);
      for (const part of ordered) this.addElements(kind, part, byId);
    }
    this.check();
    for (const part of parts) {
      this.addProfiles(part);
      if (part.scenario === undefined) continue;
      if (this.scenario)
        refuse(part, "AMBIGUOUS", `${nameOf(this.scenario.part)} has a scenario too.`, "Keep it in one of the files.");
      this.scenario = { input: part.scenario, part };
    }
  }

  elements(kind: ElementKind): Element[] {
    return elementsOf(this.content, kind);
  }

  partOf(element: Element): Part | undefined {
    return this.origins.get(element)?.part;
  }

  sourceOf(element: Element, part = this.partOf(element)): Source {
    return { file: part?.file, ...part?.sources?.get(element) };
  }

  note(kind: NoteKind, message: string, file?: string): void {
    this.notes.push({ kind, file, message });
  }

  /** Records a problem with an element. */
  fault(kind: ElementKind, element: Element, code: ProblemCode, words: Words, part?: Part): void {
    const label = typeof element.id === "string" ? `${ELEMENTS[kind].one} ${quote(element.id)}` : undefined;
    if (this.problems.length < IMPORT_LIMITS.problems)
      this.problems.push({ code, path: "", element: label, ...words, ...this.sourceOf(element, part) });
  }

  /** Throws the problems recorded so far, if any. */
  check(): void {
    throwIfAny(this.problems);
  }

  private addElements(kind: ElementKind, part: Part, byId: Map<unknown, Element>): void {
    const { one, many } = ELEMENTS[kind];
    const [merged, elements] = [this.elements(kind), elementsOf(part, kind)];
    checkLimit(part.file, merged.length + elements.length, IMPORT_LIMITS.rows, many);
    const before = merged.length;
    const matched = new Set<Element>();
    const changed = new Set<string>();
    for (const [index, element] of elements.entries()) {
      const fail = (code: ProblemCode, fault: string, cure: string): void =>
        this.fault(kind, element, code, { fault, cure }, part);
      const earlier = typeof element.id === "string" ? byId.get(element.id) : undefined;
      const owner = earlier && this.partOf(earlier);
      if (!earlier && part.amends)
        fail("UNKNOWN_REFERENCE", `No other file has this ${one}. ${part.amends.fault}`, part.amends.cure);
      // A case file's own duplicates are listed later, together with its other problems.
      else if (!earlier || (owner === part && part.json)) {
        this.origins.set(element, { part, index });
        merged.push(element);
        byId.set(element.id, element);
      } else if (owner === part || matched.has(earlier))
        fail("DUPLICATE_ID", "An earlier row has the same id.", "Give each its own id.");
      else {
        matched.add(earlier);
        for (const key of this.amend(kind, earlier, element, part)) changed.add(key);
      }
    }
    if ((kind === "LOADS" || kind === "TRIPS") && before > 0 && merged.length > before)
      this.note(
        "ASSUMED",
        `Its ${many} come on top of the ${counted(before, one)} that the twin has from elsewhere.`,
        part.file,
      );
    const effect = changed.size > 0 ? `sets their ${listSome([...changed], 20)}` : "changes nothing in them";
    if (matched.size > 0)
      this.note(
        "READ",
        `The twin has ${counted(matched.size, one, many)} with the same id, and this file ${effect}.`,
        part.file,
      );
  }

  /** Takes over what a second file says about an element, and returns the keys that changed. */
  private amend(kind: ElementKind, element: Element, update: Element, part: Part): string[] {
    const origin = this.origins.get(element) as Origin;
    const keys = Object.keys(update).filter(
      (key) => update[key] !== undefined && !isDeepStrictEqual(update[key], element[key]),
    );
    // A road node is little more than its place, so a table of nodes that a network has can only mean to move them.
    const mayMove = kind === "ROAD_NODES" && part.isPlaced && !origin.part.isPlaced;
    const clash = keys.find((key) => element[key] !== undefined && !(mayMove && key === "location"));
    if (clash && !part.amends && !origin.part.isBase) {
      const { one } = ELEMENTS[kind];
      const fault = `${nameOf(origin.part)} has a ${one} with this id and another ${clash}.`;
      const cure = `Give each its own id. To change a ${one}, give a table with only its id and the columns to change.`;
      this.fault(kind, update, "DUPLICATE_ID", { fault, cure }, part);
      return [];
    }
    for (const key of keys) {
      element[key] = update[key];
      (origin.changes ??= new Map()).set(key, this.sourceOf(update, part));
    }
    return keys;
  }

  private addProfiles(part: Part): void {
    for (const [name, values] of Object.entries(part.profiles ?? {})) {
      const earlier = this.profiles.get(name);
      if (earlier && !isDeepStrictEqual(earlier.values, values)) {
        if (earlier.part.isBase) this.note("READ", `The profile ${quote(name)} replaces the twin's.`, part.file);
        else
          refuse(
            part,
            "DUPLICATE_ID",
            `${nameOf(earlier.part)} has a profile ${quote(name)} too.`,
            "Rename one of them.",
          );
      }
      this.profiles.set(name, { values, part });
    }
  }
}
