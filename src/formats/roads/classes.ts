// What a class of road is taken to offer where a file does not say. The classes are OpenStreetMap's `highway` values.

export interface RoadClass {
  speedKmh: number;
  /** In each direction. */
  lanes: number;
  /** Below the saturation flow wherever junctions take part of the time. */
  laneCapacityVph: number;
}

export const UNCLASSIFIED_ROAD: RoadClass = { speedKmh: 40, lanes: 1, laneCapacityVph: 600 };

export const ROAD_CLASSES: ReadonlyMap<string, RoadClass> = new Map([
  ["motorway", { speedKmh: 110, lanes: 2, laneCapacityVph: 2000 }],
  ["motorway_link", { speedKmh: 60, lanes: 1, laneCapacityVph: 1500 }],
  ["trunk", { speedKmh: 80, lanes: 1, laneCapacityVph: 1600 }],
  ["trunk_link", { speedKmh: 50, lanes: 1, laneCapacityVph: 1300 }],
  ["primary", { speedKmh: 60, lanes: 1, laneCapacityVph: 1200 }],
  ["primary_link", { speedKmh: 40, lanes: 1, laneCapacityVph: 1000 }],
  ["secondary", { speedKmh: 50, lanes: 1, laneCapacityVph: 1000 }],
  ["secondary_link", { speedKmh: 40, lanes: 1, laneCapacityVph: 900 }],
  ["tertiary", { speedKmh: 40, lanes: 1, laneCapacityVph: 800 }],
  ["tertiary_link", { speedKmh: 30, lanes: 1, laneCapacityVph: 700 }],
  ["unclassified", UNCLASSIFIED_ROAD],
  ["road", UNCLASSIFIED_ROAD],
  ["residential", { speedKmh: 30, lanes: 1, laneCapacityVph: 600 }],
  ["living_street", { speedKmh: 10, lanes: 1, laneCapacityVph: 300 }],
]);
