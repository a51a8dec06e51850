#!/usr/bin/env node
// The `voltlane` command. docs/cli.md lists its exit statuses.
// No signal handler is installed here: a solve blocks the event loop, so only the default one can end it on Ctrl-C.
import { CommanderError } from "commander";
import { InputError } from "../twin/index.js";
import { BAD_INPUT, say, sayProblems } from "./output.js";
import { createProgram } from "./program.js";

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader such as `head` that has seen enough is no failure.
  if (error.code === "EPIPE") process.exit();
  say(`Cannot write the output: ${error.message}`);
  process.exit(1);
});
process.stderr.on("error", () => {});

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  else if (error instanceof InputError) {
    sayProblems(error.problems);
    process.exitCode = BAD_INPUT;
  } else {
    const report = error instanceof Error ? (process.env.VOLTLANE_DEBUG && error.stack) || error.message : error;
    say(...`error: ${report}`.split("\n"));
    process.exitCode = 1;
  }
}
