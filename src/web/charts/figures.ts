// The figures of a run's day: for the network as a whole, and for one element.
import { type Dataset, type ElementRef, type LayerName, nameOf, type Series, seriesOf } from "../client/gis.js";
import { deliveredMw } from "../map/frame.js";
import { SERIES_COLOURS } from "../map/scales.js";
import type { DayFigure, DaySeries } from "./day-chart.js";

const MOST_LINES = 4;
const BY_MODE = { Fixed: "fixedKw", Adjustable: "adjustableKw", Bidirectional: "bidirectionalKw" };

type Values = DaySeries["values"];

const present = (values: Values): number[] => values.filter((value) => value !== null);
const times = (factor: number, values: Values): Values => values.map((value) => value && value * factor);
const column = (series: Series, at: number): Values => series.map((step) => step[at]);
const peak = (values: Values): number => Math.max(0, ...present(values).map(Math.abs));

function coloured(series: [label: string, values: Values][]): DaySeries[] {
  return series.map(([label, values], at) => ({ label, values, colour: SERIES_COLOURS[at] }));
}

/** Charging by mode, in the colours of all three modes, but without those that no vehicle uses. */
function byMode(values: (property: string) => Values): DaySeries[] {
  const all = coloured(Object.entries(BY_MODE).map(([label, property]) => [label, values(property)]));
  return all.filter((series) => peak(series.values) > 0);
}

/** A line for each of a layer's busiest elements. */
function busiest(
  { network }: Dataset,
  layer: LayerName,
  series: Series,
  unit: string,
): Pick<DayFigure, "series" | "unit"> {
  // The chart's title says that they are substations, and its key has little room.
  const all = network[layer].map((element, at): [string, Values] => [
    nameOf(element).replace(/(?<=\S) substation$/i, ""),
    column(series, at),
  ]);
  if (all.length <= MOST_LINES) return { series: coloured(all), unit };
  const shown = all.sort((a, b) => peak(b[1]) - peak(a[1])).slice(0, MOST_LINES);
  return { series: coloured(shown), unit: `${unit} · top ${MOST_LINES} of ${all.length}` };
}

export function networkFigures(dataset: Dataset): DayFigure[] {
  const { network, day } = dataset;
  const total = (step: Values): number => present(step).reduce((sum, value) => sum + value, 0);
  const voltages = (pick: (a: number, b: number) => number): Values =>
    seriesOf(day, "buses", "voltagePu").map((step) => present(step).reduce((a, b) => pick(a, b)));
  const shared = (limit: "minVoltagePu" | "maxVoltagePu"): number[] => {
    const limits = new Set(network.buses.map(({ properties }) => properties[limit]!));
    return limits.size === 1 ? [...limits].filter((value) => Math.abs(value - 1) < 0.2) : [];
  };
  const fromMw = seriesOf(day, "sops", "fromMw");
  const delivered = seriesOf(day, "sops", "toMw").map((step, at) =>
    step.map((toMw, sop) => deliveredMw(fromMw[at][sop], toMw)),
  );
  const rated = network.substations.every(({ properties }) => properties.ratingMva !== null);
  const loading = seriesOf(day, "substations", "loading").map((step) => times(100, step));
  const figures: DayFigure[] = [
    {
      title: "Charging by mode",
      unit: "MW",
      digits: 2,
      form: "bars",
      series: byMode((property) => seriesOf(day, "stations", property).map((step) => total(step) / 1000)),
    },
    { title: "SOP dispatch", digits: 2, ...busiest(dataset, "sops", delivered, "MW") },
    {
      title: "Voltage range",
      unit: "pu",
      digits: 3,
      form: "band",
      base: 1,
      limits: [...shared("minVoltagePu"), ...shared("maxVoltagePu")],
      series: coloured([
        ["Highest", voltages(Math.max)],
        ["Lowest", voltages(Math.min)],
      ]),
    },
    rated
      ? { title: "Substation loading", digits: 0, limits: [100], ...busiest(dataset, "substations", loading, "%") }
      : {
          title: "Substation power",
          digits: 2,
          ...busiest(dataset, "substations", seriesOf(day, "substations", "activeMw"), "MW"),
        },
  ];
  return figures.filter(({ series }) => series.length > 0);
}

/** The figures of one element, without those for which it has no values. */
export function elementFigures({ network, day }: Dataset, { layer, id }: ElementRef): DayFigure[] {
  const at = network[layer].findIndex((element) => element.id === id);
  const { properties } = network[layer][at];
  const of = (property: string): Values => column(seriesOf(day, layer, property), at);
  const figure = (
    title: string,
    unit: string,
    digits: number,
    values: Values,
    more?: Partial<DayFigure>,
  ): DayFigure => ({
    title,
    unit,
    digits,
    series: coloured([[title, values]]),
    ...more,
  });
  const loading = (): DayFigure => figure("Loading", "% of rating", 1, times(100, of("loading")), { limits: [100] });
  const ends = (suffix: string): DaySeries[] =>
    coloured((["from", "to"] as const).map((end) => [`Into bus ${properties[end]}`, of(`${end}${suffix}`)]));

  function headroom(): DayFigure[] {
    if (layer !== "buses" || properties.cutOff) return [];
    const dispatched = of("dispatchedHeadroomKw");
    const series = coloured([
      ["Headroom", of("headroomKw")],
      ["Ratings alone", of("thermalHeadroomKw")],
      ["Voltage alone", of("voltageHeadroomKw")],
      ...(present(dispatched).length > 0 ? [["With SOPs", dispatched] as [string, Values]] : []),
    ]);
    return [{ title: "Headroom", unit: "kW", digits: 0, missing: "no limit", series }];
  }
  if (day?.kind === "headroom") return headroom();

  const plan: Record<LayerName, () => DayFigure[]> = {
    buses() {
      const limits = [properties.minVoltagePu!, properties.maxVoltagePu!].filter((limit) => Math.abs(limit - 1) < 0.2);
      return [figure("Voltage", "pu", 4, of("voltagePu"), { base: 1, limits })];
    },
    branches: () => [loading(), figure("Power", `MW from bus ${properties.from}`, 3, of("fromMw"))],
    substations: () => [loading(), figure("Power", "MW", 2, of("activeMw"))],
    sops: () => [
      { title: "Active power", unit: "MW", digits: 3, series: ends("Mw") },
      { title: "Reactive power", unit: "Mvar", digits: 3, series: ends("Mvar") },
    ],
    stations: () => [
      { title: "Charging", unit: "kW", digits: 0, form: "bars", series: byMode(of) },
      figure("Plugged in", "vehicles", 0, of("pluggedIn"), { limits: present([properties.chargers ?? null]) }),
      figure("Price", "per kWh", 3, of("price")),
    ],
    roads: () => [
      figure("Travel time", "× free flow", 3, of("travelTimeIndex"), { base: 1 }),
      figure("Flow", "vehicles an hour", 0, of("flowVph")),
    ],
  };
  return plan[layer]().filter(({ series }) => series.some(({ values }) => present(values).length > 0));
}
