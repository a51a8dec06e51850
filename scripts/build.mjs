// Builds dist/. A stage runs only when its inputs, or what it last wrote, have changed.
// `node scripts/build.mjs prisma server` runs only those stages.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const STAMPS = "dist/.stamps";
const COMPILER_STATE = `${STAMPS}/server.tsbuildinfo`;
const HOW_TO_GET_TOOLS =
  process.env.npm_config_global === "true"
    ? "npm leaves it out of a global install from git. Run `npm pack URL`, and install that tarball instead."
    : "Install it with `npm ci --include=dev`.";

/** @type {(message: string) => never} */
function fail(message) {
  console.error(message);
  process.exit(1);
}

/** @type {(script: string, args: string[], env?: Record<string, string>) => void} */
function node(script, args, env = {}) {
  if (!existsSync(script)) fail(`Building needs ${script}. ${HOW_TO_GET_TOOLS}`);
  const { status } = spawnSync(process.execPath, [script, ...args], {
    stdio: ["ignore", 2, 2],
    env: { ...process.env, ...env },
  });
  if (status !== 0) fail(`The build failed in ${script}.`);
}

/** @type {(path: string) => string[]} */
function filesUnder(path) {
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found?.isDirectory()) return found ? [path] : [];
  return readdirSync(path).flatMap((name) => filesUnder(`${path}/${name}`));
}

/** @type {(path: string) => void} */
const remove = (path) => rmSync(path, { recursive: true, force: true });

const COMPILED = /\.(js|d\.ts)$/;
const compiledFiles = () => filesUnder("dist").filter((file) => COMPILED.test(file) && !file.startsWith("dist/web/"));

/** @type {(outputsIntact: boolean) => void} */
function compileServer(outputsIntact) {
  // The compiler's state says which sources it has seen. It does not notice an output that was changed or deleted.
  if (!outputsIntact) remove(COMPILER_STATE);
  // Types are checked by `npm run typecheck`; leaving that out makes the build several times quicker.
  node("node_modules/typescript/bin/tsc", ["--noCheck", "--tsBuildInfoFile", COMPILER_STATE]);
  for (const file of compiledFiles())
    if (!existsSync(file.replace("dist", "src").replace(COMPILED, ".ts"))) remove(file);
  chmodSync("dist/cli/main.js", 0o755);
}

const STAGES = [
  {
    name: "prisma",
    inputs: () => filesUnder("prisma/schema.prisma"),
    outputs: () => filesUnder("src/store/generated"),
    run: () => {
      remove("src/store/generated");
      // Generating needs no schema engine; naming any executable as the engine stops Prisma from downloading one.
      node("node_modules/prisma/build/index.js", ["generate", "--no-hints"], {
        PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
        CHECKPOINT_DISABLE: "1",
      });
    },
  },
  {
    name: "server",
    inputs: () => [...filesUnder("src").filter((file) => !file.startsWith("src/web/")), "tsconfig.json"],
    outputs: compiledFiles,
    run: compileServer,
  },
  {
    name: "graphiql",
    inputs: () => filesUnder("scripts/render-graphiql.mjs"),
    outputs: () => filesUnder("dist/graphiql.html"),
    run: () => node("scripts/render-graphiql.mjs", []),
  },
  {
    name: "web",
    inputs: () => filesUnder("src/web"),
    outputs: () => filesUnder("dist/web"),
    run: () => {
      remove("dist/web");
      node("node_modules/vite/bin/vite.js", ["build", "src/web", "--logLevel", "warn"], { NODE_ENV: "production" });
    },
  },
];

/** @type {(files: string[]) => string} */
function fingerprint(files) {
  const hash = createHash("sha256");
  for (const file of files.toSorted()) hash.update(file).update(readFileSync(file));
  return hash.digest("hex");
}

const only = process.argv.slice(2);
const names = STAGES.map(({ name }) => name);
if (only.some((name) => !names.includes(name))) fail(`The stages are ${names.join(", ")}.`);

mkdirSync(STAMPS, { recursive: true });
for (const { name, inputs, outputs, run } of STAGES) {
  const sources = inputs();
  if ((only.length > 0 && !only.includes(name)) || sources.length === 0) continue;
  const stamp = `${STAMPS}/${name}`;
  const [builtFrom, written] = existsSync(stamp) ? readFileSync(stamp, "utf8").split(" ") : [];
  const current = fingerprint([...sources, ...filesUnder("package-lock.json")]);
  const outputsIntact = written === fingerprint(outputs());
  if (builtFrom === current && outputsIntact) continue;
  console.error(`Building ${name}…`);
  remove(stamp);
  run(outputsIntact);
  writeFileSync(stamp, `${current} ${fingerprint(outputs())}`);
}
