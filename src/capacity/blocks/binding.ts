import type { LimitKind } from "../results.js";

/** A row with a price in the last solution, by the limit that it stands for. */
export interface Binding {
  kind: LimitKind;
  element: string;
  step: number;
  /** The limit's value, in the unit of its kind. */
  bound: number;
  /** What the objective gains per unit by which the limit is eased. */
  gainPerUnit: number;
  /** True when the row holds only near the present point. */
  local: boolean;
  /** True for a limit that more load would ease: an upper voltage, or a rating under reverse flow. */
  upper?: boolean;
}
