// Parameters of root fields, as plain objects without nulls.
import { Args, type ClassType, createParameterDecorator, type ParameterDecorator } from "type-graphql";
import { withoutNulls } from "../types/declare.js";

/** The one argument of a mutation. `keepNulls` is for an edit, where null resets a value. */
export function Input(Type: ClassType, { keepNulls = false } = {}): ParameterDecorator {
  return createParameterDecorator(({ args }) => (keepNulls ? args.input : withoutNulls(args.input)), {
    arg: { name: "input", typeFunc: () => Type, options: { description: "What is asked for." } },
  });
}

/** All arguments of a query. */
export function Arguments(Type: ClassType): ParameterDecorator {
  return (prototype, method, at) => {
    createParameterDecorator(({ args }) => withoutNulls(args))(prototype, method, at);
    // Declares the arguments in the schema. It comes after every real parameter, so its own value is dropped.
    Args(() => Type)(prototype, method, Number.MAX_SAFE_INTEGER);
  };
}
