// Parsers for the values of flags. Ranges are left to the library, which checks them for every caller alike.
import { InvalidArgumentError, Option } from "commander";

/** A decimal number. `Number` alone would also take "", "0x10" and "Infinity". */
export function numberFlag(text: string): number {
  if (!/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) || !Number.isFinite(Number(text)))
    throw new InvalidArgumentError("Give a number, with a point for decimals.");
  return Number(text);
}

/** The parser of a flag that may be repeated. */
export function repeated<Value>(parse: (text: string) => Value[]): (text: string, earlier?: Value[]) => Value[] {
  return (text, earlier = []) => [...earlier, ...parse(text)];
}

/** Splits `NAME=VALUE` at its first equals sign. */
export function assignment(text: string, form = "NAME=VALUE"): [name: string, value: string] {
  const at = text.indexOf("=");
  if (at < 1) throw new InvalidArgumentError(`Write it as ${form}.`);
  return [text.slice(0, at).trim(), text.slice(at + 1).trim()];
}

/** One of a fixed list of words, in any letter case and with hyphens for underscores. */
export function choiceFlag<Choice extends string>(choices: readonly Choice[]): (text: string) => Choice {
  return (text) => {
    const choice = choices.find((each) => each === text.toUpperCase().replaceAll("-", "_"));
    if (choice === undefined) throw new InvalidArgumentError(`Give one of ${choices.join(", ")}.`);
    return choice;
  };
}

export function choiceOption(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices).argParser(choiceFlag(choices));
}

export function stepOption(): Option {
  const steps = repeated((text) => text.split(",").map(numberFlag));
  return new Option("--step <N>", "only this step of the day, from 0; or several, as 8,18").argParser(steps);
}

export function csvOption(): Option {
  return new Option("--csv", "print the table as CSV").conflicts("json");
}
