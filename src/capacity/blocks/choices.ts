import type { Column, Program } from "../lp/program.js";

/** Yes-or-no decisions that the linear program leaves open until they are settled by a rule of thumb, or by branching. */
export interface Choices {
  /** Whether the last solution relies on their being open. */
  readonly conflicted: boolean;
  /** Settles the conflicts in the last solution. */
  settle(): void;
  /** Ways of settling that are worth comparing, judged by the last solution. Each replaces what was settled before. */
  proposals(): (() => void)[];
  /** Reopens all, which makes the program a relaxation again. */
  reopen(): void;
  /** Adds them as binaries, for a fleet of at most this size. Gives each binary's value in the last solution. */
  addBinaries(program: Program, mostVehicles: number): Map<Column, number>;
  /** Settles all of them as the binaries now stand. */
  adoptBinaries(): void;
}
