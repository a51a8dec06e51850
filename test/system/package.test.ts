// What a user gets from `npm pack`: the tarball is installed in an empty project, from the registry's packages.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { expectCapacity } from "../studies/support.js";
import { steadyInput, vehiclesFor } from "../support/steady-case.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const project = mkdtempSync(join(tmpdir(), "voltlane-package-"));
const voltlane = join(project, "node_modules/.bin/voltlane");
const { DATABASE_URL: _, ...env } = process.env;

async function run(command, args, cwd = project) {
  const { stdout } = await promisify(execFile)(command, args, { cwd, env, maxBuffer: 2 ** 28 }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

let packed;

beforeAll(async () => {
  chmodSync(project, 0o755);
  [packed] = Object.values(JSON.parse(await run("npm", ["pack", "--json", "--pack-destination", project], ROOT)));
  writeFileSync(join(project, "package.json"), JSON.stringify({ private: true, type: "module" }));
  await run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", `./${packed.filename}`]);
}, 600_000);

afterAll(() => rmSync(project, { recursive: true, force: true }));

test("the tarball holds what runs and its manual, and no source, test or build state", () => {
  const paths = packed.files.map(({ path }) => path);
  const needed = ["LICENSE", "README.md", "dist/web/index.html", "docs/cli.md", "examples/demo.json", "schema.graphql"];
  expect(paths).toEqual(expect.arrayContaining(needed));
  expect(paths.filter((path) => /^(src|test|bench|scripts)\/|(^|\/)\.|tsbuildinfo/.test(path))).toEqual([]);
});

test("the library imports with its types, under strict settings and with no other package", async () => {
  writeFileSync(
    join(project, "use.ts"),
    `import { type CapacityResult, parseCase, solveHostingCapacity } from "voltlane";
    const { twin, scenario } = parseCase(${JSON.stringify(steadyInput())});
    const result: CapacityResult = await solveHostingCapacity(twin, scenario);
    // @ts-expect-error A capacity is not text, as it could be if the types were missing.
    export const wrong: string = result.capacity;
    console.log(JSON.stringify(result.capacity));`,
  );
  const settings = ["--strict", "--module", "nodenext", "--target", "es2022"];
  await run(process.execPath, [join(ROOT, "node_modules/typescript/bin/tsc"), ...settings, "use.ts"]);
  expectCapacity(JSON.parse(await run(process.execPath, ["use.js"])), vehiclesFor(3));
});

test("voltlane solve and voltlane serve find the same capacity for the shipped demo", async () => {
  const solved = JSON.parse(await run(voltlane, ["solve", "--demo", "--json"]));
  expect(solved.status).toBe("SOLVED");

  const server = spawn(voltlane, ["serve", "--demo", "--port", "0", "--data", "data"], { cwd: project, env });
  const ended = once(server, "exit");
  let output = "";
  const address = () => /http:\/\/127\.0\.0\.1:\d+/.exec(output)?.[0];
  try {
    await new Promise((resolve, reject) => {
      for (const stream of [server.stdout, server.stderr])
        stream.on("data", (chunk) => {
          output += chunk;
          if (/is ready at .*\n/.test(output)) resolve(undefined);
        });
      void ended.then(() => reject(new Error(`The server ended:\n${output}`)));
    });
    expect(output).toContain(solved.capacity.toLocaleString("en"));
    const page = async (path) => (await fetch(address() + path, { headers: { accept: "text/html" } })).text();
    expect(await page("/")).toMatch(/<title>[^<]*Voltlane/);
    expect(await page("/graphql")).toMatch(/graphiql/i);
  } finally {
    server.kill("SIGTERM");
    await ended;
  }
  expect(server.exitCode).toBe(0);
}, 300_000);
