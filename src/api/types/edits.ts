// Edits of a twin: removals and upserts, table by table.
import { type ClassType, ID } from "type-graphql";
import type { TableName } from "../../store/index.js";
import { type FieldDeclaration, type Fields, inputType, optional, required, type TypeReference } from "./declare.js";
import { ProfileEntries } from "./entries.js";
import type { Mirror } from "./from-zod.js";
import { BranchTypes, BusTypes, GeneratorTypes, LoadTypes, ShuntTypes, SopTypes, SubstationTypes } from "./grid.js";
import { LinkTypes, RoadNodeTypes, StationTypes, TripTypes } from "./roads.js";

function patchType(name: string, types: Pick<Mirror<object>, "optionalFields">, identity: string[]): ClassType {
  const description = `Changes to one ${name}, or a new one. A field that is left out stays as it is; null resets it.`;
  return inputType(`${name}Patch`, description, () => {
    const fields = types.optionalFields();
    for (const key of identity) fields[key].nullable = false;
    return fields;
  });
}

function edits(name: string, Patch: ClassType, Key: TypeReference, keys: string): FieldDeclaration {
  const Edits = inputType(`${name}Edits`, `Changes to a twin's ${name} table.`, () => ({
    remove: optional(
      [Key],
      `The ${keys} of those to remove. This comes first, so one that is also upserted is replaced.`,
    ),
    upsert: optional([Patch], `Each changes the one with the same ${keys}, or else is added.`),
  }));
  return optional(Edits, `Changes to the ${name} table.`);
}

const byId = (name: string, types: Pick<Mirror<object>, "optionalFields">): FieldDeclaration =>
  edits(name, patchType(name, types, ["id"]), ID, "id");

const TripKeyInput = inputType("TripKeyInput", "What tells trips apart.", (): Fields => ({
  origin: required(ID, "The id of the road node where they start."),
  destination: required(ID, "The id of the road node where they end."),
  profile: optional(ID, "The name of their profile; without it, the trips that have none."),
}));

export const TABLE_EDITS: Record<TableName, FieldDeclaration> = {
  profiles: edits("Profile", ProfileEntries.input, ID, "name"),
  buses: byId("Bus", BusTypes),
  substations: byId("Substation", SubstationTypes),
  branches: byId("Branch", BranchTypes),
  loads: byId("Load", LoadTypes),
  generators: byId("Generator", GeneratorTypes),
  shunts: byId("Shunt", ShuntTypes),
  sops: byId("Sop", SopTypes),
  roadNodes: byId("RoadNode", RoadNodeTypes),
  links: byId("Link", LinkTypes),
  trips: edits(
    "Trip",
    patchType("Trip", TripTypes, ["origin", "destination"]),
    TripKeyInput,
    "origin, destination and profile",
  ),
  stations: byId("Station", StationTypes),
};
