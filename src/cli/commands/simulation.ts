// powerflow and traffic.
import type { Command } from "commander";
import { numberFlag, stepOption } from "../flags.js";
import { caseCommand, type CaseFlags, loadCase } from "../input.js";
import { printResult } from "../output.js";
import { withProgress } from "../progress.js";
import { powerFlowView } from "../views/power-flow.js";
import { trafficView } from "../views/traffic.js";

export function registerSimulationCommands(program: Command): void {
  caseCommand(program, "powerflow", "voltages, flows and losses, with the SOPs idle")
    .addOption(stepOption())
    .action(async (paths: string[], flags: CaseFlags & { step?: number[] }) => {
      const { twin, scenario } = await loadCase(paths, flags, false);
      const { runPowerFlow } = await import("../../grid/index.js");
      const result = runPowerFlow(twin, { stepMinutes: scenario.stepMinutes, steps: flags.step });
      await printResult(result, flags, powerFlowView);
    });

  caseCommand(program, "traffic", "link flows and travel times at user equilibrium")
    .addOption(stepOption())
    .option("--gap <N>", "the relative gap at which an equilibrium is accepted", numberFlag, 1e-6)
    .action(async (paths: string[], flags: CaseFlags & { step?: number[]; gap: number }) => {
      const { twin, scenario } = await loadCase(paths, flags, false);
      const { runTraffic } = await import("../../traffic/index.js");
      const result = await withProgress(flags, ({ onProgress }) =>
        runTraffic(twin, {
          stepMinutes: scenario.stepMinutes,
          steps: flags.step,
          gap: flags.gap,
          onProgress: (done, total) =>
            onProgress?.({ phase: "BASE_CASE", iteration: done, fractionDone: done / total }),
        }),
      );
      await printResult(result, flags, trafficView);
    });
}
