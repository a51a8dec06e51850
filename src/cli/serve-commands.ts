// The commands that need a database. Each loads its modules only when it runs, so `voltlane solve` never does.
import type { Command } from "commander";
import { choiceOption, numberFlag } from "./flags.js";

const admin = (): Promise<typeof import("./admin.js")> => import("./admin.js");

/** Gives a command the flag that says where the embedded database is. */
const withData = (command: Command): Command =>
  command.option("--data <DIR>", "the embedded database's folder, without DATABASE_URL (default: .voltlane)");

function registerServices(program: Command): void {
  const workers = "solver threads, beside one that is kept for interactive runs";
  withData(program.command("serve"))
    .description("serve the GraphQL API, the maps and the dashboard, and solve runs")
    .option("--port <N>", "the port; 0 takes a free one (default: 4000)")
    .option("--host <ADDRESS>", "the address; any but loopback needs an API key (default: 127.0.0.1)")
    .option("--workers <N>", `${workers}; 0 leaves all solving to \`voltlane worker\``)
    .option("--demo", "load the demo twin and solve it, unless that has been done")
    .action(async (flags) => (await import("./serve.js")).serve(flags));
  withData(program.command("worker"))
    .description("solve the runs that servers on the same database accept")
    .option("--workers <N>", workers)
    .option("--port <N>", "answer /health and /ready on this port")
    .option("--host <ADDRESS>", "the address for --port (default: 127.0.0.1)")
    .action(async (flags) => (await import("./worker.js")).work(flags));
}

function registerKeys(program: Command): void {
  const keys = program.command("keys").description("create, list and revoke API keys");
  withData(keys.command("create <NAME>"))
    .description("make a key and print its secret, which is not shown again")
    .addOption(choiceOption("--role <ROLE>", "what the key may do", ["READ", "PLAN", "ADMIN"]).default("READ"))
    .option("--json", "print JSON")
    .action(async (name, flags) => (await admin()).createKey(name, flags));
  withData(keys.command("list"))
    .description("list the keys, without their secrets")
    .option("--json", "print JSON")
    .action(async (flags) => (await admin()).listKeys(flags));
  withData(keys.command("revoke <NAME_OR_ID>"))
    .description("stop a key from working, on every server")
    .action(async (key, flags) => (await admin()).revokeKey(key, flags));
}

function registerUpkeep(program: Command): void {
  withData(program.command("prune"))
    .description("remove old runs, and the old revisions that no run uses")
    .requiredOption("--older-than-days <N>", "how long ago a run ended, or a revision was replaced", numberFlag)
    .option("--dry-run", "count, but remove nothing")
    .option("--json", "print JSON")
    .action(async (flags) => (await admin()).pruneData(flags));
  withData(program.command("backup <FILE>"))
    .description("write all data to a file, even while servers run")
    .option("--force", "replace FILE if it exists")
    .action(async (file, flags) => (await admin()).backUpData(file, flags));
  withData(program.command("restore <FILE>"))
    .description("fill a new database or data folder from a backup")
    .action(async (file, flags) => (await admin()).restoreData(file, flags));
}

export function registerServerCommands(program: Command): void {
  registerServices(program.commandsGroup("Server:"));
  registerKeys(program.commandsGroup("Administration:"));
  registerUpkeep(program);
}
