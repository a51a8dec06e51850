// solve and check.
import type { Command } from "commander";
import { numberFlag } from "../flags.js";
import { caseCommand, type CaseFlags, loadCase, methodOption } from "../input.js";
import { printResult } from "../output.js";
import { withProgress } from "../progress.js";
import { capacityView, fleetCheckView } from "../views/capacity.js";

export function registerCapacityCommands(program: Command): void {
  caseCommand(program, "solve", "how many vehicles a day can charge, and what limits that")
    .addOption(methodOption())
    .action(async (paths: string[], flags: CaseFlags) => {
      const { twin, scenario } = await loadCase(paths, flags);
      const { describeCapacity, solveHostingCapacity } = await import("../../capacity/index.js");
      const result = await withProgress(flags, (options) => solveHostingCapacity(twin, scenario, options));
      await printResult(result, flags, () => [describeCapacity(result), ...capacityView(result)]);
    });

  caseCommand(program, "check", "whether a given fleet holds: its cheapest plan, or the violations")
    .requiredOption("--vehicles <N>", "the fleet, in vehicles a day", numberFlag)
    .addOption(methodOption())
    .action(async (paths: string[], flags: CaseFlags & { vehicles: number }) => {
      const { twin, scenario } = await loadCase(paths, flags);
      const { checkFleet } = await import("../../capacity/index.js");
      const result = await withProgress(flags, (options) => checkFleet(twin, scenario, flags.vehicles, options));
      await printResult(result, flags, fleetCheckView);
    });
}
