import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { finished, MAIN, workspace } from "../support/command.js";
import { shortBranch, steadyInput } from "../support/steady-case.js";

const HOSTILE = "a\u001b[2J\u009b1m\r\n\u202eb";
const spurs = Array.from({ length: 400 }, (_, at) => `spur${at}`);
const { grid } = steadyInput();

const { start, voltlane } = workspace({
  "town.json": steadyInput(),
  "large.json": steadyInput({
    grid: {
      buses: [...grid.buses, ...spurs.map((id) => ({ id, baseKv: 20 }))],
      branches: [...grid.branches, ...spurs.map((id) => shortBranch(id, "town", id))],
    },
  }),
  "hostile.json": steadyInput({ grid: { substations: [{ id: HOSTILE, bus: "source", ratingMva: 5 }] } }),
  "hostile-key.json": { ...steadyInput(), [HOSTILE]: 1 },
  "hooks.mjs": `import { writeSync } from "node:fs";
    export const load = (url, context, next) => (writeSync(2, "loaded " + url + "\\n"), next(url, context));`,
  "list-modules.mjs": `import { register } from "node:module"; register("./hooks.mjs", import.meta.url);`,
});

test("a result far larger than a pipe's buffer arrives whole", async () => {
  const { stdout } = await voltlane("powerflow large.json --json");
  expect(stdout.length).toBeGreaterThan(1e6);
  expect(JSON.parse(stdout).steps[23].buses).toHaveLength(402);
});

test("a reader that closes the pipe early causes no error", async () => {
  const child = start("powerflow large.json --json");
  let stderr = "";
  child.stderr.on("data", (chunk) => (stderr += chunk));
  await once(child.stdout, "data");
  child.stdout.destroy();
  expect(await once(child, "close")).toEqual([0, null]);
  expect(stderr).toBe("");
});

test("output that cannot be written is a failure with status 1, not bad input", () => {
  const readOnly = openSync(MAIN, "r");
  const { status, stderr } = spawnSync(process.execPath, [MAIN, "powerflow", "--demo"], {
    stdio: ["ignore", readOnly, "pipe"],
  });
  closeSync(readOnly);
  expect([status, String(stderr)]).toEqual([1, expect.stringMatching(/^Cannot write the output/)]);
});

test("a case can come from standard input", async () => {
  const child = start("validate -");
  child.stdin.end(JSON.stringify(steadyInput()));
  expect((await finished(child)).stdout).toMatch(/^Valid: 2 buses.*\nIt is ready to solve/);
});

test("Ctrl-C ends a study although the solver holds the event loop", async () => {
  const child = start(`sweep large.json --vary gap=${Array(200).fill(0)}`);
  await once(child.stderr, "data");
  child.kill("SIGINT");
  expect(await finished(child)).toMatchObject({ signal: "SIGINT", stdout: "" });
});

test("control characters in ids are escaped in tables, errors and JSON, which keeps their value", async () => {
  const [text, json, error] = await Promise.all(
    ["solve hostile.json", "solve hostile.json --json", "solve hostile-key.json"].map(voltlane),
  );
  for (const { stdout, stderr } of [text, json, error])
    expect((stdout + stderr).replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
  expect(text.stdout).toContain("substation a\\u001b[2J\\u009b1m\\u000d\\u000a\\u202eb");
  expect(JSON.parse(json.stdout).limits[0].element).toBe(HOSTILE);
  expect(error.status).toBe(2);
});

test("a solve loads nothing of the database or the server, and help loads no solver either", async () => {
  const modulesOf = async (line) => (await finished(start(line, ["--import", "./list-modules.mjs"]))).stderr;
  const [solve, help] = await Promise.all(["solve town.json", "--help"].map(modulesOf));
  expect(solve).toMatch(/dist\/capacity\/index.js/);
  expect(solve + help).not.toMatch(/dist\/(store|jobs|api|gis)\/|node_modules\/(pg|@prisma|graphql|express|pino)/);
  expect(help).not.toMatch(/dist\/(capacity|grid|traffic|formats)\/index.js/);
});
