// Declares type-graphql types from tables with one line a field. Their values are the library's own plain objects.
import "reflect-metadata";
import type { GraphQLResolveInfo } from "graphql";
import {
  Args,
  ArgsType,
  type ClassType,
  createParameterDecorator,
  Field,
  FieldResolver,
  InputType,
  ObjectType,
  registerEnumType,
  Resolver,
  type ResolverData,
} from "type-graphql";
import type { Context } from "../context.js";

/** A declared type, a scalar or an enum; in brackets, a list of it. */
export type TypeReference = object;

export type Resolve<Root, Arguments = object> = (
  root: Root,
  context: Context,
  info: GraphQLResolveInfo,
  args: Arguments,
) => unknown;

export interface FieldDeclaration<Root = unknown> {
  type: TypeReference;
  description: string;
  nullable: boolean;
  /** Without it, the field is the value's property of the same name. */
  resolve?: Resolve<Root, never>;
  args?: ClassType;
}

export type Fields<Root = unknown> = Record<string, FieldDeclaration<Root>>;

/** Every property of `Value` must be declared, so a result cannot gain one that GraphQL lacks. */
export type FieldsOf<Value, Root = Value> = Record<keyof Value, FieldDeclaration<Root>> & Fields<Root>;

const fieldMaker =
  (nullable: boolean) =>
  <Root = unknown, Arguments extends object = object>(
    type: TypeReference,
    description: string,
    resolve?: Resolve<Root, Arguments>,
    args?: ClassType<Arguments>,
  ): FieldDeclaration<Root> => ({ type, description, nullable, resolve, args });

export const required = fieldMaker(false);
export const optional = fieldMaker(true);

/** A copy made of plain objects and without nulls: in GraphQL input, null means the same as leaving a value out. */
export function withoutNulls<Value>(value: Value): Value {
  if (Array.isArray(value)) return value.map(withoutNulls) as Value;
  if (typeof value !== "object" || value === null) return value;
  const present = Object.entries(value).filter(([, child]) => child !== null);
  return Object.fromEntries(present.map(([key, child]) => [key, withoutNulls(child)])) as Value;
}

/** Tables are read only when the schema is built, so that types may refer to each other. */
const unread: (() => void)[] = [];
const fieldResolvers: ClassType[] = [];

function declare<Value extends object>(decorator: ClassDecorator, fields: () => Fields<never>): ClassType<Value> {
  const Type = class {};
  const Resolvers = class {};
  decorator(Type);
  unread.push(() => {
    const entries = Object.entries(fields());
    for (const [name, { type, description, nullable, resolve, args }] of entries) {
      Field(() => type, { description, nullable, simple: true })(Type.prototype, name);
      if (resolve) addResolver(Resolvers.prototype, name, resolve, args);
    }
    if (entries.some(([, field]) => field.resolve)) {
      Resolver(() => Type)(Resolvers);
      fieldResolvers.push(Resolvers);
    }
  });
  return Type as ClassType<Value>;
}

function addResolver(prototype: object, name: string, resolve: Resolve<never, never>, Arguments?: ClassType): void {
  const value = ({ root, context, info, args }: ResolverData<Context>): unknown =>
    resolve(root as never, context, info, withoutNulls(args) as never);
  Object.defineProperty(prototype, name, { value });
  createParameterDecorator((data) => data)(prototype, name, 0);
  if (Arguments) Args(() => Arguments)(prototype, name, 1);
  FieldResolver()(prototype, name, { value });
}

/** `Shown` is the part of `Value` whose every property must be a field. */
export function objectType<Value extends object, Shown = Value>(
  name: string,
  description: string,
  fields: () => FieldsOf<Shown, Value>,
): ClassType<Value> {
  return declare(ObjectType(name, { description }), fields);
}

export function inputType<Value extends object>(
  name: string,
  description: string,
  fields: () => FieldsOf<Value, unknown>,
): ClassType<Value> {
  return declare(InputType(name, { description }), fields);
}

export function argumentsType<Value extends object>(fields: () => FieldsOf<Value, unknown>): ClassType<Value> {
  return declare(ArgsType(), fields);
}

const enums: Record<string, string>[] = [];

export function enumType<Value extends string>(
  name: string,
  description: string,
  meanings: Record<Value, string>,
): TypeReference {
  const entries = Object.entries<string>(meanings);
  const values = Object.fromEntries(entries.map(([value]) => [value, value]));
  const valuesConfig = Object.fromEntries(entries.map(([value, description]) => [value, { description }]));
  registerEnumType(values, { name, description, valuesConfig });
  enums.push(values);
  return values;
}

/** The declared enum that has exactly these values. */
export function enumOf(values: readonly unknown[]): TypeReference | undefined {
  return enums.find((type) => Object.keys(type).sort().join() === values.toSorted().join());
}

/** Reads all tables, and gives the classes that resolve their computed fields. */
export function finishDeclarations(): ClassType[] {
  while (unread.length > 0) unread.shift()?.();
  return fieldResolvers;
}
