// The set-up and build scripts, run with real npm and TypeScript on a project of two files and one local package.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { beforeAll, expect, test } from "@jest/globals";
import { workspace } from "../support/command.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const { folder } = workspace({
  "tsconfig.json": { compilerOptions: { rootDir: "src", outDir: "dist", incremental: true, declaration: true } },
  "src/cli/main.ts": "export const answer: number = 1;",
  "src/old.ts": "export const old = 1;",
});
const at = (path) => join(folder, path);

function run(command, ...args) {
  const { status, stderr } = spawnSync(command, args, { cwd: folder, encoding: "utf8" });
  if (status !== 0) throw new Error(stderr);
  return stderr;
}
const setUp = () => run(process.execPath, "scripts/setup.mjs");

/** Locks a version of a local package named typescript, which passes on to the real compiler. */
function lock(version) {
  const compiler = at(`compiler-${version}/bin/tsc`);
  mkdirSync(dirname(compiler), { recursive: true });
  writeFileSync(compiler, `require(${JSON.stringify(join(ROOT, "node_modules/typescript/bin/tsc"))});`);
  writeFileSync(at(`compiler-${version}/package.json`), JSON.stringify({ name: "typescript", version }));
  run("npm", "pack", `./compiler-${version}`);
  const devDependencies = { typescript: `file:typescript-${version}.tgz` };
  writeFileSync(at("package.json"), JSON.stringify({ engines: { node: ">=20.19" }, devDependencies }));
  run("npm", "install", "--package-lock-only");
}

beforeAll(() => {
  for (const name of [".npmrc", "scripts/setup.mjs", "scripts/build.mjs"]) cpSync(join(ROOT, name), at(name));
  lock("1.0.0");
  expect(setUp()).toMatch(/Installing packages[^]*Building server/);
});

test("a second set-up does nothing", () => {
  expect(setUp()).toBe("");
});

test("a changed file in dist is rebuilt, and one whose source is gone is removed", () => {
  writeFileSync(at("dist/cli/main.js"), "stale");
  rmSync(at("src/old.ts"));
  setUp();
  expect(readFileSync(at("dist/cli/main.js"), "utf8")).toMatch(/answer = 1/);
  expect(existsSync(at("dist/old.js"))).toBe(false);
});

test("a changed lock file is installed, but never through a link to another node_modules", () => {
  const installed = () => JSON.parse(readFileSync(at("node_modules/typescript/package.json"), "utf8")).version;
  lock("2.0.0");
  renameSync(at("node_modules"), at("elsewhere"));
  symlinkSync(at("elsewhere"), at("node_modules"));
  expect(setUp()).toMatch(/It is a link/);
  expect(installed()).toBe("1.0.0");

  rmSync(at("node_modules"));
  renameSync(at("elsewhere"), at("node_modules"));
  expect(setUp()).toMatch(/Installing packages/);
  expect(installed()).toBe("2.0.0");
});
