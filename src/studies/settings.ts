// Single values of a scenario by name: `gap`, `relocation.weights.price`, `fleet.dwellHours` (every group's),
// `fleet.commuters.dwellHours` or `fleet[0].dwellHours` (one group's).
import { z } from "zod";
import {
  fleetGroupSchema,
  formatPath,
  InputError,
  nearestName,
  quote,
  relocationSchema,
  type Scenario,
  scenarioSchema,
} from "../twin/index.js";

type Path = (string | number)[];

export interface Setting {
  /** The places in the scenario that the name stands for. */
  paths: Path[];
  /** True for numbers and booleans. */
  sweepable: boolean;
}

function unwrapped(schema: z.core.$ZodType): z.core.$ZodType {
  const wraps = schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault;
  return wraps ? unwrapped(schema.unwrap()) : schema;
}

/** Every value of a schema with its path, those inside objects and tuples too. */
function valuesOf(schema: z.core.$ZodType, path: Path = []): { path: Path; sweepable: boolean }[] {
  const inner = unwrapped(schema);
  const parts: [string | number, z.core.$ZodType][] =
    inner instanceof z.ZodObject
      ? Object.entries(inner.shape)
      : inner instanceof z.ZodTuple
        ? [...inner.def.items.entries()]
        : [];
  const sweepable = inner instanceof z.ZodNumber || inner instanceof z.ZodBoolean || inner instanceof z.ZodLiteral;
  const own = path.length > 0 ? [{ path, sweepable }] : [];
  return [...own, ...parts.flatMap(([key, part]) => valuesOf(part, [...path, key]))];
}

function settingsOf(scenario: Scenario): Map<string, Setting> {
  const settings = new Map<string, Setting>();
  for (const { path, sweepable } of valuesOf(scenarioSchema))
    settings.set(formatPath(path), { paths: [path], sweepable });
  for (const { path: key, sweepable } of valuesOf(fleetGroupSchema)) {
    const paths = scenario.fleet.map((_, at) => ["fleet", at, ...key]);
    settings.set(formatPath(["fleet", ...key]), { paths, sweepable });
    for (const [at, { name }] of scenario.fleet.entries())
      for (const group of [name, at])
        settings.set(formatPath(["fleet", group, ...key]), { paths: [paths[at]], sweepable });
  }
  return settings;
}

/** Looks a setting up. `path` says where the user gave its name. */
export function findSetting(scenario: Scenario, name: string, path: string): Setting {
  const settings = settingsOf(scenario);
  const setting = settings.get(name);
  if (!setting) {
    const near = settings.has(`fleet.${name}`) ? `fleet.${name}` : nearestName(name, settings.keys());
    const cure = near
      ? `Did you mean ${quote(near)}?`
      : "Name one such as sopRatingMva, maxTravelTimeIndex or fleet.dwellHours.";
    throw new InputError([{ code: "UNKNOWN_KEY", path, fault: `A scenario has no setting ${quote(name)}.`, cure }]);
  }
  if (name.startsWith("relocation.") && !scenario.relocation)
    throw new InputError([
      {
        code: "MISSING_VALUE",
        path,
        fault: `${quote(name)} is a setting of relocation, which this scenario does not have.`,
        cure: `Add relocation (${Object.keys(relocationSchema.shape).slice(0, 5).join(", ")}) to the scenario.`,
      },
    ]);
  return setting;
}

function replaced(holder: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  const copy = Array.isArray(holder) ? [...holder] : { ...(holder as object) };
  return Object.assign(copy, { [key]: replaced(Reflect.get(copy, key), rest, value) });
}

/** A copy of the scenario with the setting changed, still to be checked by `parseScenario`. */
export function withSetting(scenario: unknown, setting: Setting, value: unknown): unknown {
  return setting.paths.reduce((changed, path) => replaced(changed, path, value), scenario);
}
