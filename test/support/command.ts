// Runs the built command line as a process of its own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { afterAll } from "@jest/globals";

export const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

/** A command line as a list, or as text in which no argument has a space. */
const wordsOf = (line) => (Array.isArray(line) ? line : line.split(" ").filter(Boolean));

/** Waits for a process to end, and gives all that it wrote. */
export async function finished(child) {
  const [stdout, stderr, [status, signal]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, "close"),
  ]);
  return { stdout, stderr, status, signal };
}

/** A folder with these files that lasts for one test file, and the command line started in it. Objects become JSON. */
export function workspace(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "voltlane-cli-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof content === "string" ? content : JSON.stringify(content, null, 1));
  }
  const start = (line, nodeFlags = []) =>
    spawn(process.execPath, [...nodeFlags, MAIN, ...wordsOf(line)], { cwd: folder });
  const voltlane = (line) => finished(start(line));
  const json = async (line) => {
    const { stdout, stderr, status } = await voltlane(`${line} --json`);
    if (status !== 0) throw new Error(`voltlane ${line} ended with ${status}: ${stderr}`);
    return JSON.parse(stdout);
  };
  return { folder, start, voltlane, json };
}
