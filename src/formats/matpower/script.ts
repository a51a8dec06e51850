// Runs a case file's statements. Only assignments are followed; anything else is refused with its line.
import { quote } from "../../twin/index.js";
import { IMPORT_LIMITS } from "../limits.js";
import { Expressions } from "./expressions.js";
import { Tokens } from "./tokens.js";
import { COLUMN_NUMBERS, INDEX_FUNCTIONS, Matrix, type Struct, type Value } from "./values.js";

export interface CaseScript {
  /** The function's name, if the file is a function. */
  name?: string;
  /** `baseMVA`, `bus`, `gen`, `branch` and whatever else the case has. */
  fields: Struct;
}

export function runScript(source: string, file: string): CaseScript {
  return new Script(new Tokens(source, file)).run();
}

class Script {
  private readonly variables: Struct = new Map();
  private readonly expressions: Expressions;
  private outputs = ["mpc"];
  private name: string | undefined;

  constructor(private readonly tokens: Tokens) {
    this.expressions = new Expressions(tokens, this.variables);
  }

  run(): CaseScript {
    const { tokens, variables } = this;
    const atBreak = (): boolean => ["newline", "eof"].includes(tokens.current.kind) || tokens.is(";") || tokens.is(",");
    let ended = false;
    while (tokens.current.kind !== "eof") {
      if (atBreak()) tokens.next();
      else if (ended) tokens.cannotFollow("it comes after the end of the case's function");
      else {
        if (tokens.current.kind === "name" && tokens.current.text === "return") break;
        ended = this.statement() === "end";
        if (!atBreak()) tokens.unexpected("the end of the statement");
      }
    }
    const result = variables.get(this.outputs[0]);
    // Version 1 of the format returns its tables one by one.
    const separate = [...variables].filter(([name]) => this.outputs.includes(name));
    return { name: this.name, fields: result instanceof Map ? result : new Map(separate) };
  }

  private statement(): "end" | undefined {
    const { tokens } = this;
    if (tokens.is("[")) return void this.indexNames();
    const { line } = tokens.current;
    const name = tokens.name();
    if (name === "end" || name === "endfunction") return "end";
    if (name === "function" && this.name === undefined && this.variables.size === 0) this.header();
    else if (name === "define_constants") for (const [column, at] of COLUMN_NUMBERS) this.variables.set(column, at);
    else if (tokens.is("=") || tokens.is(".") || this.variables.has(name)) this.assign(this.variables, name, 0);
    else tokens.cannotFollow(`it starts with ${quote(name)}, and only assignments are understood`, line);
    return undefined;
  }

  private header(): void {
    const { tokens } = this;
    this.outputs = tokens.is("[") ? this.names() : [tokens.name()];
    tokens.expect("=");
    this.name = tokens.name();
    if (tokens.accept("(")) tokens.expect(")");
  }

  private names(): string[] {
    const { tokens } = this;
    const names: string[] = [];
    for (tokens.expect("["); !tokens.accept("]"); tokens.accept(","))
      names.push(tokens.accept("~") ? "~" : tokens.name());
    return names;
  }

  /** `[PQ, PV, …] = idx_bus`, which binds by position, whatever the names. */
  private indexNames(): void {
    const { tokens } = this;
    const names = this.names();
    tokens.expect("=");
    const source = tokens.name();
    const results = INDEX_FUNCTIONS.get(source) ?? tokens.cannotFollow(`${quote(source)} is not known`);
    if (names.length > results.length) tokens.cannotFollow(`${source} gives only ${results.length} values`);
    if (tokens.accept("(")) tokens.expect(")");
    names.forEach((name, at) => this.variables.set(name, results[at][1]));
  }

  /** Values are never changed in place, since another variable may hold the same one. */
  private assign(owner: Struct, name: string, depth: number): void {
    const { tokens, expressions } = this;
    const old = owner.get(name);
    if (tokens.accept(".")) {
      if (old !== undefined && !(old instanceof Map)) tokens.cannotFollow(`${quote(name)} has no fields`);
      if (depth > IMPORT_LIMITS.nesting) tokens.cannotFollow("its fields are nested too deeply");
      const changed: Struct = new Map(old as Struct | undefined);
      expressions.count(10 * changed.size);
      this.assign(changed, tokens.name(), depth + 1);
      owner.set(name, changed);
    } else if (tokens.is("("))
      owner.set(name, this.withCellsSet(old ?? tokens.cannotFollow(`${quote(name)} has no value yet`)));
    else {
      tokens.expect("=");
      owner.set(name, expressions.evaluate());
    }
  }

  private withCellsSet(old: Value): Matrix {
    const { tokens, expressions } = this;
    const matrix = expressions.matrix(old);
    const { rows, columns, places } = expressions.select(matrix);
    tokens.expect("=");
    const given = expressions.matrix(expressions.evaluate());
    const single = given.data.length === 1;
    const vectors = Math.min(rows, columns) === 1 && Math.min(given.rows, given.columns) === 1;
    if (!single && !(given.data.length === places.length && (vectors || given.rows === rows)))
      tokens.cannotFollow(`it puts ${given.rows}×${given.columns} values into ${rows}×${columns} cells`);
    // Copying is far cheaper than calculating.
    expressions.count(matrix.data.length / 100);
    const data = matrix.data.slice();
    places.forEach((place, at) => (data[place] = given.data[single ? 0 : at]));
    return new Matrix(matrix.rows, matrix.columns, data, matrix.lines);
  }
}
