// The kinds of single value that a case is made of.
import { z } from "zod";

/** PostgreSQL cannot store a NUL or half a surrogate pair, so no case may hold one. */
const STORABLE = /^[^\0\p{Surrogate}]*$/u;

export const text = z.string().max(1000).regex(STORABLE, "text without NUL characters or broken surrogate pairs");
export const id = text.min(1).max(200);

/** Far beyond any real quantity, and small enough that products and quotients of a few stay finite. */
const LARGEST = 1e12;

export const real = z.number().min(-LARGEST).max(LARGEST);
export const positive = z
  .number()
  .positive({ abort: true })
  .min(1 / LARGEST)
  .max(LARGEST);
export const nonNegative = z.number().min(0).max(LARGEST);
export const fraction = z.number().min(0).max(1);

/** `[longitude, latitude]` in WGS 84. */
export const location = z.tuple([z.number().min(-180).max(180), z.number().min(-90).max(90)]);

/** Values spread evenly over the day, from midnight; at the finest one a minute. */
export const overTheDay = (value: z.ZodNumber): z.ZodArray<z.ZodNumber> => z.array(value).min(1).max(1440);

/** A map whose keys are ids. A plain object cannot keep the key `__proto__`, so it is refused instead of lost. */
export function byId<Value extends z.ZodType>(
  value: Value,
): z.ZodType<Record<string, z.output<Value>>, Record<string, z.input<Value>>> {
  const guard = z
    .custom<Record<string, z.input<Value>>>()
    .refine((map) => !(map instanceof Object && Object.hasOwn(map, "__proto__")), 'a map without the key "__proto__"');
  return guard.pipe(z.record(id, value) as z.ZodType<Record<string, z.output<Value>>, Record<string, z.input<Value>>>);
}

/** An entry of such a map. Ids like `constructor` must not find what every object inherits. */
export function entry<Value>(map: Record<string, Value> | undefined, key: string): Value | undefined {
  return map && Object.hasOwn(map, key) ? map[key] : undefined;
}

export type Location = z.output<typeof location>;
