// Whatever has been released keeps working. A new name is added to names.json; none is ever taken out of it.
// In its commands, FILES stands for the flags that every command on files has.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "@jest/globals";
import { createProgram } from "../../src/cli/program.js";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const released = JSON.parse(read("names.json"));

/** Runs a module in the package's own folder, where "voltlane" is the built library. */
function runModule(code) {
  const cwd = fileURLToPath(new URL("../..", import.meta.url));
  const { stdout, stderr, status } = spawnSync(process.execPath, ["--input-type=module", "-e", code], {
    cwd,
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(stderr);
  return stdout;
}

function flagsByCommand(parent, prefix = "") {
  return parent.commands.flatMap((command) => [
    [prefix + command.name(), command.options.flatMap(({ short, long }) => [short, long].filter(Boolean)).sort()],
    ...flagsByCommand(command, `${prefix}${command.name()} `),
  ]);
}

test("the library exports the released functions, and the manual describes each", () => {
  const names = JSON.parse(runModule(`console.log(JSON.stringify(Object.keys(await import("voltlane"))))`));
  expect(names).toEqual(released.values);
  expect(names.filter((name) => !read("../../docs/library.md").includes(`\`${name}`))).toEqual([]);
});

test("the library exports the released types", () => {
  const lists = read("../../dist/index.d.ts").matchAll(/^export (?:type )?\{([^}]*)\}/gm);
  const names = [...lists].flatMap(([, list]) => list.match(/\w+(?=\s*(,|$))/g));
  expect(names.filter((name) => !released.values.includes(name)).sort()).toEqual(released.types);
});

test("the command line has the released commands and flags", () => {
  const expected = Object.entries(released.commands).map(([name, flags]: [string, string[]]) => [
    name,
    flags.flatMap((flag) => (flag === "FILES" ? released.flagsOfFiles : [flag])).sort(),
  ]);
  expect(Object.fromEntries(flagsByCommand(createProgram()))).toEqual(Object.fromEntries(expected));
});

test("the manual's example runs", () => {
  const [, example] = /```js\n([^]*?)```/.exec(read("../../docs/library.md"));
  expect(runModule(example)).toMatch(/\d.* vehicles a day/);
});
