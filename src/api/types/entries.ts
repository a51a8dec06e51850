// The case file's maps. GraphQL has none, so they are lists of entries, such as `{ name, values }` for profiles.
import { type ClassType, Float, ID } from "type-graphql";
import { InputError, quote } from "../../twin/index.js";
import { type FieldDeclaration, inputType, objectType, required } from "./declare.js";

export interface EntryTypes {
  input: ClassType;
  output: ClassType;
  toList(map: Record<string, unknown> | undefined): object[] | undefined;
  /** `path` names the list in a problem. */
  toMap(list: unknown, path: string): Record<string, unknown> | undefined;
}

function entryTypes(name: string, description: string, fields: Record<string, FieldDeclaration>): EntryTypes {
  const [key, value] = Object.keys(fields);
  return {
    input: inputType(`${name}Input`, description, () => fields),
    output: objectType(name, description, () => fields),
    toList: (map) => map && Object.entries(map).map((entry) => ({ [key]: entry[0], [value]: entry[1] })),
    toMap(list, path) {
      if (!Array.isArray(list)) return undefined;
      const map = new Map<string, unknown>();
      for (const [at, entry] of list.entries()) {
        if (map.has(entry[key])) {
          const fault = `${quote(entry[key])} is listed twice.`;
          throw new InputError([{ code: "DUPLICATE_ID", path: `${path}[${at}].${key}`, fault, cure: "List it once." }]);
        }
        map.set(entry[key], entry[value]);
      }
      return Object.fromEntries(map);
    },
  };
}

export const ProfileEntries = entryTypes("Profile", "How loads, generators or trips vary over the day.", {
  name: required(ID, "The name by which elements refer to it."),
  values: required([Float], "Factors spread evenly over the day from midnight, such as 24 hourly ones."),
});

export const OriginEntries = entryTypes("Origin", "A place where a group's vehicles start.", {
  node: required(ID, "The id of the road node."),
  weight: required(Float, "Its weight among the group's origins."),
});

export const PriceEntries = entryTypes("StationPrices", "What drivers pay at one station.", {
  station: required(ID, "The id of the station."),
  values: required([Float], "Prices per kWh, spread evenly over the day from midnight."),
});
