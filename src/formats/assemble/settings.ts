// Options that change the merged twin, whatever the formats it came from.
import { listSome, quote } from "../../twin/index.js";
import { type ElementKind, ELEMENTS } from "../elements.js";
import type { ImportOptions } from "../options.js";
import { isLoad, isTraffic } from "../profiles/names.js";
import { refuse } from "../reader.js";
import { counted } from "../report.js";
import { type Draft, isCase } from "./draft.js";

/** Each option with the elements it is for, and a test for names of profiles that are plainly meant for them. */
const PROFILE_USES: ["loadProfile" | "generatorProfile" | "tripProfile", ElementKind, (name: string) => boolean][] = [
  ["tripProfile", "TRIPS", isTraffic],
  // Generators of several kinds seldom follow one curve.
  ["generatorProfile", "GENERATORS", () => false],
  ["loadProfile", "LOADS", isLoad],
];

function assignProfiles(draft: Draft, options: ImportOptions): void {
  const unused = new Set([...draft.profiles].flatMap(([name, { part }]) => (isCase(part) ? [] : [name])));
  for (const [option, kind] of PROFILE_USES)
    for (const name of [options[option], ...draft.elements(kind).map(({ profile }) => profile)])
      unused.delete(name as string);
  for (const [option, kind, isMeant] of PROFILE_USES) {
    const meant = [...unused].filter(isMeant);
    const name = options[option] ?? (meant.length === 1 ? meant[0] : undefined);
    if (name === undefined) continue;
    if (!draft.profiles.has(name)) {
      const cure =
        draft.profiles.size > 0
          ? `Name one of ${listSome([...draft.profiles.keys()], 20)}.`
          : "Import a file that has it.";
      refuse(
        {},
        "UNKNOWN_REFERENCE",
        `The option ${option} names the profile ${quote(name)}, which no file has.`,
        cure,
      );
    }
    const steady = draft.elements(kind).filter((element) => element.profile === undefined);
    if (steady.length === 0) continue;
    for (const element of steady) element.profile = name;
    unused.delete(name);
    const given = `The profile ${quote(name)} was given to ${counted(steady.length, ELEMENTS[kind].one)} without one`;
    if (options[option]) draft.note("READ", `${given}.`);
    else draft.note("ASSUMED", `${given}, because of its name. The option ${option} chooses another.`);
  }
  if (unused.size > 0)
    draft.note(
      "SKIPPED",
      `Nothing follows ${unused.size > 1 ? "the profiles" : "the profile"} ${listSome([...unused])} yet. Name a profile in a profile column, or in the option loadProfile, generatorProfile or tripProfile.`,
    );
}

export function applySettings(draft: Draft, options: ImportOptions): void {
  // The inner nodes of equivalent circuits are marked by the widest range, and have no limits to set.
  const buses = draft.elements("BUSES").filter((bus) => bus.minVoltagePu !== 0 || bus.maxVoltagePu !== 10);
  for (const key of ["minVoltagePu", "maxVoltagePu"] as const) {
    if (options[key] === undefined) continue;
    for (const bus of buses) bus[key] = options[key];
    draft.note("READ", `Every bus has ${key} ${options[key]}, as the option says.`);
  }
  const { tripScale } = options;
  if (tripScale !== undefined) {
    for (const trip of draft.elements("TRIPS"))
      if (typeof trip.vehiclesPerHour === "number" && !draft.partOf(trip)?.isBase) trip.vehiclesPerHour *= tripScale;
    draft.note("READ", `The imported trips were multiplied by ${tripScale}, as the option tripScale says.`);
  }
  assignProfiles(draft, options);
}
