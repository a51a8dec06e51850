// The commands. Each loads what it calculates with only when it runs, so that start-up stays quick.
import { createRequire } from "node:module";
import { Command } from "commander";
import { registerCapacityCommands } from "./commands/capacity.js";
import { registerFileCommands } from "./commands/files.js";
import { registerSimulationCommands } from "./commands/simulation.js";
import { registerStudyCommands } from "./commands/studies.js";
import { registerServerCommands } from "./serve-commands.js";
import { printable } from "./text.js";

const { version } = createRequire(import.meta.url)("../../package.json") as { version: string };

const EXAMPLES = `
Examples:
  voltlane solve --demo
  voltlane solve grid.m stations.csv --set fleet.dwellHours=12
  voltlane sweep --demo --vary sopRatingMva=0,6,10 --csv
  voltlane serve --demo`;

export function createProgram(): Command {
  const program = new Command("voltlane")
    .description("How many electric vehicles a distribution grid can host, with soft open points and congested roads.")
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (message, write) => write(message.split("\n").map(printable).join("\n")) })
    .addHelpText("after", EXAMPLES);
  registerCapacityCommands(program.commandsGroup("Capacity:"));
  registerStudyCommands(program.commandsGroup("Studies:"));
  registerSimulationCommands(program.commandsGroup("The day without EVs:"));
  registerFileCommands(program.commandsGroup("Files:"));
  registerServerCommands(program);
  return program;
}
