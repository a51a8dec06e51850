// Damages good files in seeded ways, for the promise that an import gives a twin or an InputError and nothing else.
import { expect } from "@jest/globals";
import fc from "fast-check";
import { exportCase, importFiles } from "../../src/formats/index.js";
import { InputError } from "../../src/twin/index.js";

export const sourceFile = (name, content) => ({ name, bytes: Buffer.from(content) });

const TOKENS = [
  ...["", " ", "0", "-1", "1e308", "1e-320", "1e999", "99999999999", "NaN", "Infinity", "0x10", "1,5", "1.2.3"],
  ...["null", "true", "[]", "{}", '""', "[[]]", "[null]", "__proto__", "constructor", "é", "\0", "\\ud800"],
  ...['"', "'", ",", ";", ":", "\t", "\n", "\r", "[", "]", "{", "}", "(", ")", "<", ">", "&", "%", "=", "\\"],
].map((token) => Buffer.from(token).toString("latin1"));

const pick = (list, at) => list[at % list.length];
const splice = (text, start, length, insert) => text.slice(0, start) + insert + text.slice(start + length);

function replaceMatch(text, pattern, at, replacement) {
  const matches = [...text.matchAll(pattern)];
  const match = pick(matches, at);
  return match ? splice(text, match.index, match[0].length, replacement(match[0], matches)) : text;
}

const WORD = /[\w.+-]+/g;
const LINE = /.*\n/g;

/** Each takes the bytes as Latin-1 text and two random numbers. */
const MUTATIONS = [
  (text, at) => text.slice(0, at % text.length),
  (text, at, other) => splice(text, at % text.length, other % 40, ""),
  (text, at, other) => splice(text, at % text.length, 1, String.fromCharCode(other % 256)),
  (text, at, other) => splice(text, at % text.length, 0, pick(TOKENS, other)),
  (text, at, other) => replaceMatch(text, WORD, at, () => pick(TOKENS, other)),
  (text, at, other) => replaceMatch(text, /-?\d[\d.]*/g, at, () => pick(TOKENS, other)),
  (text, at, other) => replaceMatch(text, /"[^"\n]*"|\[[^[\]]*\]|\{[^{}]*\}/g, at, () => pick(TOKENS, other)),
  (text, at, other) => replaceMatch(text, WORD, at, (_, all) => pick(all, other)[0]),
  (text, at) => replaceMatch(text, LINE, at, () => ""),
  (text, at, other) => replaceMatch(text, LINE, at, (line, all) => line + pick(all, other)[0]),
];

const wide = fc.noBias(fc.nat());
const edits = fc.array(fc.tuple(fc.nat(MUTATIONS.length - 1), wide, wide), { minLength: 1, maxLength: 3 });

/**
 * Imports `files` as they are, and then `runs` times with one of them damaged. Whatever is accepted must also
 * survive an export. `pack` turns the damaged files into those to import, for formats inside an archive.
 * VOLTLANE_MUTATION_RUNS asks for a longer search.
 */
export async function expectTwinOrInputError(files, { options = {}, runs = 200, seed = 1, pack = (all) => all } = {}) {
  await importFiles(pack(files), options);
  const property = fc.asyncProperty(fc.nat(files.length - 1), edits, async (which, steps) => {
    const original = Buffer.from(files[which].bytes).toString("latin1");
    const text = steps.reduce((damaged, [kind, at, other]) => MUTATIONS[kind](damaged, at, other), original);
    const damaged = files.with(which, { name: files[which].name, bytes: Buffer.from(text, "latin1") });
    const result = await importFiles(pack(damaged), options).catch((error) => {
      if (error instanceof InputError && error.problems.length > 0) return undefined;
      throw new Error(`${error.stack}\nfrom ${files[which].name}:\n${text.slice(0, 3000)}`);
    });
    if (!result) return;
    const exported = exportCase(result.twin, result.scenario);
    const again = await importFiles([sourceFile("case.json", exported)]);
    expect(JSON.parse(exportCase(again.twin, again.scenario))).toEqual(JSON.parse(exported));
  });
  await fc.assert(property, { seed, numRuns: Number(process.env.VOLTLANE_MUTATION_RUNS ?? runs), endOnFailure: true });
}
