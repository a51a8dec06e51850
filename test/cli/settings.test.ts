import { readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { readSettings, SETTING_VARIABLES } from "../../src/cli/settings.js";

test("a flag beats the environment, which beats the default, and an empty variable is unset", () => {
  const environment = {
    VOLTLANE_PORT: "5000",
    VOLTLANE_HOST: "0.0.0.0",
    VOLTLANE_ALLOWED_ORIGINS: "https://a.example, http://localhost:5173",
    VOLTLANE_MAX_DEPTH: "7",
    DATABASE_URL: "",
  };
  expect(readSettings({ port: "0" }, ["maxDepth", "maxCost"], environment)).toMatchObject({
    port: 0,
    host: "0.0.0.0",
    data: ".voltlane",
    databaseUrl: undefined,
    allowedOrigins: ["https://a.example", "http://localhost:5173"],
    limits: { maxDepth: 7 },
    warnings: [],
  });
});

test("every bad setting is listed at once, and a password is not repeated", () => {
  const environment = {
    DATABASE_URL: "mysql://me:hunter2@db/x",
    VOLTLANE_ALLOWED_ORIGINS: "*",
    VOLTLANE_WORKERS: "1.5",
    VOLTLANE_MAX_DEPTH: "0",
  };
  const read = () => readSettings({ port: "70000" }, ["maxDepth"], environment);
  expect(read).toThrow(/^DATABASE_URL.*\n--port.*\nVOLTLANE_ALLOWED_ORIGINS.*\nVOLTLANE_WORKERS.*\nVOLTLANE_MAX_DEPTH/);
  expect(read).not.toThrow(/hunter2/);
});

test("a database on a socket is accepted", () => {
  const DATABASE_URL = "postgresql://me@/voltlane?host=/run/postgresql";
  expect(readSettings({}, [], { DATABASE_URL }).databaseUrl).toBe(DATABASE_URL);
});

test("a misspelt variable gets a warning that names the right one", () => {
  const environment = { VOLTLANE_WORKER: "2", VOLTLANE_DATABASE_URL: "x", VOLTLANE_TEST_DATA: "x" };
  expect(readSettings({}, [], environment).warnings).toEqual([
    "VOLTLANE_WORKER is not a setting. Did you mean VOLTLANE_WORKERS?",
    "VOLTLANE_DATABASE_URL is not a setting. Did you mean DATABASE_URL?",
  ]);
});

test("the manual lists every setting", () => {
  const manual = readFileSync("docs/operations.md", "utf8");
  expect(SETTING_VARIABLES.filter((variable) => !manual.includes(`\`${variable}\``))).toEqual([]);
});
