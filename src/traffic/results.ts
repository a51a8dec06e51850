// What the traffic calculations report, by the twin's own ids.

export interface LinkState {
  id: string;
  flowVph: number;
  travelMinutes: number;
  /** Travel time over free-flow time; 1 where that is 0. */
  travelTimeIndex: number;
}

export interface TrafficStep {
  step: number;
  relativeGap: number;
  /** In vehicles per hour × minutes. */
  beckmannObjective: number;
  /** Vehicles still under way when the step ends. */
  residualVehicles: number;
  links: LinkState[];
}

/** A pair of nodes with trips and no route. */
export interface UnreachablePair {
  origin: string;
  destination: string;
  lostVehiclesPerDay: number;
}

export interface TrafficResult {
  stepMinutes: number;
  /** False if a step missed the gap or the day its fixed point. The warnings then say which. */
  converged: boolean;
  /** Over the whole day: all vehicles' time on the roads over what their routes take at free flow. */
  networkTravelTimeIndex: number;
  steps: TrafficStep[];
  unreachablePairs: UnreachablePair[];
  warnings: string[];
}
