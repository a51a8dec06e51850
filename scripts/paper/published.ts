// The paper's results. Costs are in thousands of CNY, and rates are fractions.

export interface Figures {
  capacity: number;
  totalCost?: number;
  lineLoadRate?: number;
  substationLoadRate?: number;
}

/** Table 1, whose costs are printed in tens of thousands under a heading of thousands. */
export const BASE_CASE = {
  capacity: 7095,
  purchaseCost: 580.89,
  lossCost: 3.06,
  totalCost: 583.95,
  meanVoltageDeviationPu: 0.049,
  lineLoadRate: 0.3187,
  substationLoadRate: 0.7849,
};

/** The settings of the base case. */
export const BASE_TRAVEL_TIME_INDEX = 1.4;
export const BASE_SOP_RATING_MVA = 6;

/** Table 2. */
export const BY_TRAVEL_TIME_INDEX: ReadonlyMap<number, Figures> = new Map<number, Figures>([
  [1.1, { capacity: 6315, totalCost: 535.88, lineLoadRate: 0.3047 }],
  [BASE_TRAVEL_TIME_INDEX, BASE_CASE],
  [1.6, { capacity: 7115, totalCost: 585.69, lineLoadRate: 0.3189 }],
]);

/** Table 3. */
export const BY_SOP_RATING: ReadonlyMap<number, Figures> = new Map<number, Figures>([
  [0, { capacity: 6135, substationLoadRate: 0.7521 }],
  [BASE_SOP_RATING_MVA, BASE_CASE],
  [10, { capacity: 7185, substationLoadRate: 0.7948 }],
]);

export const CAPACITY_WITHOUT_TRAFFIC = 7280;
