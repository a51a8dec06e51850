// The plots. The two towns differ in size, so each curve is drawn against its own base case.
import type { StationState } from "../../src/capacity/results.js";
import { COLOURS, drawChart, type Point, type Series } from "./chart.js";
import type { Experiments, Sweep } from "./experiments.js";
import { change, whole } from "./numbers.js";
import { BASE_CASE, BY_SOP_RATING, BY_TRAVEL_TIME_INDEX, CAPACITY_WITHOUT_TRAFFIC, type Figures } from "./published.js";

type Capacities = ReadonlyMap<number, Figures>;

const INDEX_TITLE = "Highest travel time index allowed";

function pair(ours: Point[], published: Point[]): Series[] {
  return [
    { name: "Paper", colour: COLOURS.vermilion, points: published, dashed: true, labels: "above" },
    { name: "Voltlane, demo town", colour: COLOURS.blue, points: ours, labels: "below" },
  ];
}

function capacityPlot(title: string, xTitle: string, ours: Sweep, published: Capacities, base: number): string {
  const relative = (capacities: Capacities, reference: number): Point[] =>
    [...capacities].map(([x, { capacity }]) => ({ x, y: (100 * capacity) / reference, label: whole(capacity) }));
  return drawChart({
    title,
    xTitle,
    yTitle: "Capacity, % of the base case",
    xTicks: [...ours.keys()],
    series: pair(relative(ours, base), relative(published, BASE_CASE.capacity)),
  });
}

export function travelTimePlot({ base, byTravelTimeIndex }: Experiments): string {
  const title = "Vehicles a day, by the limit on congestion";
  return capacityPlot(title, INDEX_TITLE, byTravelTimeIndex, BY_TRAVEL_TIME_INDEX, base.capacity);
}

export function sopPlot({ base, bySopRating }: Experiments): string {
  const title = "Vehicles a day, by the size of the soft open points";
  return capacityPlot(title, "Rating of each SOP, MV·A", bySopRating, BY_SOP_RATING, base.capacity);
}

export function withoutTrafficPlot({ byTravelTimeIndex, withoutTraffic }: Experiments): string {
  const excess = (capacities: Capacities, without: number): Point[] =>
    [...capacities].map(([x, { capacity }]) => ({
      x,
      y: 100 * (without / capacity - 1),
      label: change(without, capacity),
    }));
  return drawChart({
    title: "How far a study without traffic overstates the capacity",
    xTitle: INDEX_TITLE,
    yTitle: "Overstatement, %",
    xTicks: [...byTravelTimeIndex.keys()],
    series: pair(
      excess(byTravelTimeIndex, withoutTraffic.capacity),
      excess(BY_TRAVEL_TIME_INDEX, CAPACITY_WITHOUT_TRAFFIC),
    ),
  });
}

export function chargingPlot({ base: { steps, stepMinutes } }: Experiments): string {
  const mode = (name: string, colour: string, kw: (station: StationState) => number): Series => ({
    name,
    colour,
    points: steps.flatMap(({ step, stations }) => {
      const y = stations.reduce((total, station) => total + kw(station), 0) / 1000;
      return [step, step + 1].map((edge) => ({ x: (edge * stepMinutes) / 60, y }));
    }),
  });
  return drawChart({
    title: "Charging in the demo's base case",
    xTitle: "Hour of the day",
    yTitle: "Power at all stations, MW",
    xTicks: [0, 3, 6, 9, 12, 15, 18, 21, 24],
    series: [
      mode("Fixed", COLOURS.vermilion, (station) => station.fixedKw),
      mode("Adjustable", COLOURS.blue, (station) => station.adjustableKw),
      mode("Bidirectional", COLOURS.green, (station) => station.bidirectionalKw),
    ],
  });
}
