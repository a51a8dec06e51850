// Builds dist/. A stage runs only when one of its inputs has changed. `node scripts/build.mjs server` runs one stage.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** @type {(script: string, args: string[], env?: Record<string, string>) => void} */
const node = (script, args, env = {}) =>
  void execFileSync(process.execPath, [script, ...args], { stdio: ["ignore", 2, 2], env: { ...process.env, ...env } });

const STAGES = [
  {
    name: "prisma",
    inputs: ["prisma/schema.prisma"],
    output: "src/store/generated",
    // Generating needs no schema engine; naming any executable as the engine stops Prisma from downloading one.
    run: () =>
      node("node_modules/prisma/build/index.js", ["generate", "--no-hints"], {
        PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
        CHECKPOINT_DISABLE: "1",
      }),
  },
  {
    name: "server",
    inputs: ["src", "tsconfig.json"],
    output: "dist/index.js",
    run: () => {
      // Types are checked by `npm run typecheck`; leaving that out makes the build several times quicker.
      node("node_modules/typescript/bin/tsc", ["--noCheck"]);
      if (existsSync("dist/cli/main.js")) chmodSync("dist/cli/main.js", 0o755);
    },
  },
  {
    name: "graphiql",
    inputs: ["scripts/render-graphiql.mjs"],
    output: "dist/graphiql.html",
    run: () => node("scripts/render-graphiql.mjs", []),
  },
  {
    name: "web",
    inputs: ["src/web"],
    output: "dist/web/index.html",
    run: () => node("node_modules/vite/bin/vite.js", ["build", "src/web", "--logLevel", "warn"]),
  },
];

/** @type {(path: string) => string[]} */
const filesUnder = (path) =>
  statSync(path).isDirectory() ? readdirSync(path).flatMap((name) => filesUnder(join(path, name))) : [path];

/** @type {(inputs: string[]) => string} */
function fingerprint(inputs) {
  const hash = createHash("sha256");
  for (const file of [...inputs, "package-lock.json"].filter(existsSync).flatMap(filesUnder).sort())
    hash.update(file).update(readFileSync(file));
  return hash.digest("hex");
}

const only = process.argv.slice(2);
mkdirSync("dist/.stamps", { recursive: true });
for (const { name, inputs, output, run } of STAGES) {
  if ((only.length > 0 && !only.includes(name)) || !existsSync(inputs[0])) continue;
  const stamp = `dist/.stamps/${name}`;
  const current = fingerprint(inputs);
  if (existsSync(output) && existsSync(stamp) && readFileSync(stamp, "utf8") === current) continue;
  console.error(`Building ${name}…`);
  run();
  writeFileSync(stamp, current);
}
