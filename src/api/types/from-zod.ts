// GraphQL types derived from the zod schemas, which alone decide keys, kinds of value and defaults.
import { type ClassType, Float, ID, Int } from "type-graphql";
import { z } from "zod";
import { id } from "../../twin/values.js";
import { enumOf, type FieldDeclaration, type Fields, inputType, objectType, type TypeReference } from "./declare.js";

type Side = "input" | "output";

/** A key's description or, where GraphQL has no type like the file's, its two declarations. */
type Key<Value> = string | { input: FieldDeclaration; output: FieldDeclaration<Value> };
export type Keys<Schema extends z.ZodObject> = Record<keyof Schema["shape"], Key<z.output<Schema>>>;

export interface Mirror<Value extends object> {
  output: ClassType<Value>;
  input: ClassType;
  /** The input's fields, none of them required. */
  optionalFields(): Fields;
}

const declared = new Map<z.core.$ZodType, Partial<Record<Side, ClassType>>>();

function typeOf(schema: z.core.$ZodType, side: Side): TypeReference {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault)
    return typeOf(schema.unwrap(), side);
  if (schema instanceof z.ZodArray) return [typeOf(schema.element, side)];
  if (schema instanceof z.ZodTuple) return [typeOf(schema.def.items[0], side)];
  if (schema instanceof z.ZodNumber) return schema.format === "safeint" ? Int : Float;
  if (schema instanceof z.ZodLiteral) return Int;
  if (schema instanceof z.ZodBoolean) return Boolean;
  if (schema instanceof z.core.$ZodString) return schema === id ? ID : String;
  const type = schema instanceof z.ZodEnum ? enumOf(schema.options) : declared.get(schema)?.[side];
  if (!type) throw new Error(`No GraphQL ${side} type is declared for ${JSON.stringify(schema._zod.def)}.`);
  return type;
}

/** The description of an input, followed by the schema's default if that is a single value. */
export function withDefault(description: string, schema: z.ZodType | undefined): string {
  const value = schema?.safeParse(undefined).data;
  return ["number", "boolean", "string"].includes(typeof value) ? `${description} Default: ${value}.` : description;
}

function fieldOf(schema: z.ZodType, side: Side, description = schema.description ?? ""): FieldDeclaration {
  const type = typeOf(schema, side);
  const absent = schema.safeParse(undefined);
  if (side === "output") return { type, description, nullable: absent.success && absent.data === undefined };
  return { type, description: withDefault(description, schema), nullable: absent.success };
}

export function fieldsOf(schema: z.ZodObject, side: Side, keys: Partial<Record<string, Key<never>>> = {}): Fields {
  const fields = Object.entries(schema.shape).map(([name, value]) => {
    const key = keys[name];
    return [name, typeof key === "object" ? key[side] : fieldOf(value, side, key)];
  });
  return Object.fromEntries(fields);
}

/** Declares `<name>Input` alone. Keys that are not described here keep the schema's own description. */
export function mirrorInput<Schema extends z.ZodObject>(
  name: string,
  description: string,
  schema: Schema,
  keys: () => Partial<Keys<Schema>> = () => ({}),
): ClassType<z.input<Schema> & object> {
  const input = inputType(`${name}Input`, description, () => fieldsOf(schema, "input", keys()));
  declared.set(schema, { input });
  return input as ClassType<z.input<Schema> & object>;
}

/** Declares `name` and `<name>Input`. `computed` fields are on the output only. */
export function mirror<Schema extends z.ZodObject>(
  name: string,
  description: string,
  schema: Schema,
  keys: Keys<Schema>,
  computed: Fields<z.output<Schema>> = {},
): Mirror<z.output<Schema>> {
  const input = mirrorInput(name, description, schema, () => keys);
  const output = objectType<z.output<Schema>, object>(name, description, () => ({
    ...fieldsOf(schema, "output", keys),
    ...computed,
  }));
  declared.set(schema, { input, output });
  const optionalFields = (): Fields =>
    Object.fromEntries(
      Object.entries(fieldsOf(schema, "input", keys)).map(([key, field]) => [key, { ...field, nullable: true }]),
    );
  return { input, output, optionalFields };
}
