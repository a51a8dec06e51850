// What a method must supply to write the grid into the program.
import type { Block, Column, Expression } from "../lp/program.js";
import type { IslandFlow } from "../replay/grid-day.js";

export type Purpose = "SIZE" | "COST";

/** Rows count excess in ten-thousandths, which puts their factors per kW near 1. */
export const ROW_SCALE = 1e4;

/** One island in one step, with its exact power flow at the program's point. */
export interface Site {
  step: number;
  island: number;
  flow: IslandFlow;
  /** The controls' values in that power flow. */
  valueAt: (column: Column) => number;
}

/** How a method writes the grid into the program. */
export interface GridMethod extends Block {
  /** A limit's scaled excess, linear near the site; undefined when its row is there already and is exact. */
  limitRow(site: Site, limit: number): { excess: Expression; local: boolean } | undefined;
  /** Whether its rows are written in the controls alone, so that they can be held against the exact power flow. */
  readonly rowsAreTangents: boolean;
  /** The loss in the branches in a step, in kW. */
  loss(step: number): Expression;
  /**
   * Called after each solve. `hidden` says that the program took a broken upper limit at the site to hold.
   * Gives what the errors of the method's own local rows were worth to the objective.
   */
  refine(site: Site, purpose: Purpose, hidden: boolean): number;
  /** The most vehicles that the last solution may have given up for the method's own terms in the objective. */
  tieBreak(): number;
  /** Readies the method for solves with this purpose. */
  begin(purpose: Purpose): void;
  recallCuts(): void;
  /** Whether the last solution leaned on one of the method's own rows that holds only nearby. */
  leansOnLocalRows(): boolean;
  coneGap(): number | undefined;
}
