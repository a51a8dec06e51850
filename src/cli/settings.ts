// The settings of the server-side commands: a flag if given, else the environment, else the default. All are checked
// before anything starts, and every fault is listed at once. docs/operations.md describes them.
import { z } from "zod";
import { WORKER_DEFAULTS } from "../jobs/defaults.js";
import { InputError, nearestName, type Problem, quote, throwIfAny } from "../twin/index.js";

export interface Flags {
  port?: string;
  host?: string;
  data?: string;
  workers?: string;
}

interface Setting<Value> {
  schema: z.ZodType<Value>;
  /** What to give, to follow the word "Give". */
  wanted: string;
  fallback: Value;
}

const setting = <Value, Fallback>(
  schema: z.ZodType<Value>,
  wanted: string,
  fallback: Fallback,
): Setting<Value | Fallback> => ({
  schema,
  wanted,
  fallback,
});

function whole<Fallback>(least: number, most: number, fallback: Fallback): Setting<number | Fallback> {
  const schema = z.string().regex(/^\d+$/).transform(Number).pipe(z.number().min(least).max(most));
  return setting(schema, `a whole number from ${least} to ${most}`, fallback);
}

function list(isValid: (item: string) => boolean, wanted: string): Setting<string[]> {
  const items = (text: string): string[] => text.split(/[\s,]+/).filter(Boolean);
  return setting(
    z
      .string()
      .transform(items)
      .pipe(z.array(z.string().refine(isValid))),
    wanted,
    [] as string[],
  );
}

const isOrigin = (text: string): boolean =>
  /^https?:/.test(text) && URL.canParse(text) && new URL(text).origin === text;
const isHost = (text: string): boolean => /^([\w.-]+|\[[\da-f:]+\])(:\d+)?$/i.test(text);
/** A URL that names a socket has no host, which `URL` does not allow beside a user name. */
const isDatabaseUrl = (text: string): boolean =>
  /^postgres(ql)?:\/\//.test(text) && URL.canParse(text.replace("@/", "@localhost/"));
const LOG_LEVELS = ["debug", "info", "warn", "error", "silent"] as const;
/** What a timer can wait for. */
const MOST_SECONDS = 2_000_000;

const SETTINGS = {
  databaseUrl: setting(
    z.string().refine(isDatabaseUrl),
    "a URL such as postgresql://USER:PASSWORD@HOST/NAME",
    undefined,
  ),
  databaseConnections: whole(2, 1000, 10),
  data: setting(z.string().min(1), "a folder", ".voltlane"),
  logLevel: setting(z.enum(LOG_LEVELS), `one of ${LOG_LEVELS.join(", ")}`, undefined),
  port: whole(0, 65_535, 4000),
  host: setting(z.string().regex(/^[\w.:%-]+$/), "an address or a host name, such as 0.0.0.0", "127.0.0.1"),
  allowedOrigins: list(isOrigin, "origins without a path, such as https://maps.example.com, with commas between them"),
  allowedHosts: list(isHost, "host names, such as voltlane.example.com, with commas between them"),
  trustProxy: whole(0, 10, undefined),
  baseMapUrl: setting(z.string().regex(/^https?:\/\/\S+$/), "an http or https URL", undefined),
  baseMapAttribution: setting(z.string(), "text", undefined),
  workers: whole(0, 256, WORKER_DEFAULTS.threads),
  timeLimitSeconds: whole(1, MOST_SECONDS, WORKER_DEFAULTS.timeLimitSeconds),
  memoryLimitMb: whole(128, 1_000_000, WORKER_DEFAULTS.memoryLimitMb),
  takeoverSeconds: whole(2, 3600, WORKER_DEFAULTS.takeoverSeconds),
  drainSeconds: whole(0, MOST_SECONDS, WORKER_DEFAULTS.drainSeconds),
  keepDays: whole(1, 36_500, undefined),
};

export type Settings = { [Name in keyof typeof SETTINGS]: (typeof SETTINGS)[Name]["fallback"] } & {
  /** Those of the API's limits that are set. */
  limits: Record<string, number>;
  warnings: string[];
};

export function invalidValue(path: string, fault: string, cure: string): InputError {
  return new InputError([{ code: "INVALID_VALUE", path, fault, cure }]);
}

function variableOf(name: string): string {
  return name === "databaseUrl" ? "DATABASE_URL" : `VOLTLANE_${name.replace(/[A-Z]/g, "_$&").toUpperCase()}`;
}

export const SETTING_VARIABLES = Object.keys(SETTINGS).map(variableOf);

/** Other programs may set variables that start alike, so only a near miss is worth a word. */
function misspellings(environment: NodeJS.ProcessEnv, known: string[]): string[] {
  const bare = (variable: string): string => variable.replace("VOLTLANE_", "");
  return Object.keys(environment)
    .filter(
      (variable) => variable.startsWith("VOLTLANE_") && !known.includes(variable) && !/_(TEST|DEBUG)/.test(variable),
    )
    .flatMap((variable) => {
      const nearest = nearestName(bare(variable), known.map(bare));
      const meant = known.find((each) => bare(each) === nearest);
      return meant ? [`${variable} is not a setting. Did you mean ${meant}?`] : [];
    });
}

/** `limitNames` are the API's limits, each of which has a variable too. An empty variable counts as unset. */
export function readSettings(flags: Flags, limitNames: string[] = [], environment = process.env): Settings {
  const problems: Problem[] = [];
  function read(name: string, { schema, wanted, fallback }: Setting<unknown>): unknown {
    const flag = flags[name as keyof Flags];
    const text = flag ?? (environment[variableOf(name)]?.trim() || undefined);
    if (text === undefined) return fallback;
    const parsed = schema.safeParse(text);
    if (parsed.success) return parsed.data;
    problems.push({
      code: "INVALID_VALUE",
      path: flag === undefined ? variableOf(name) : `--${name}`,
      // The URL may hold a password.
      fault: `${name === "databaseUrl" ? "This" : quote(text)} is not allowed here.`,
      cure: `Give ${wanted}.`,
    });
    return fallback;
  }
  const settings = Object.entries(SETTINGS).map(([name, each]) => [name, read(name, each)]);
  const limits = limitNames.map((name) => [name, read(name, whole(1, 2 ** 31 - 1, undefined))]);
  throwIfAny(problems);
  return {
    ...Object.fromEntries(settings),
    limits: Object.fromEntries(limits.filter(([, value]) => value !== undefined)),
    warnings: misspellings(environment, [...SETTING_VARIABLES, ...limitNames.map(variableOf)]),
  };
}
