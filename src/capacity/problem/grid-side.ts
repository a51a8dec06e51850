// The grid as a solve sees it: islands, what they carry without vehicles, and where stations and SOPs connect.
import { baseInjections, type Injections, type Network } from "../../grid/index.js";
import { quote, type Scenario, stepsPerDay, type Twin } from "../../twin/index.js";

export const KW_PER_MW = 1000;

/** A limit holds when it is passed by no more than this: per unit for a voltage, else as a fraction. */
export const TOLERANCE = 1e-6;

export interface Place {
  island: number;
  node: number;
}

export interface Converter {
  id: string;
  ratingKva: number;
  lossFactor: number;
  ends: [from: Place, to: Place];
}

export interface GridSide {
  network: Network;
  stepMinutes: number;
  /** The steps of the day that are modelled. Everything "by step" is indexed by the place in this list. */
  steps: number[];
  /** By step and island. */
  injections: Injections[][];
  /** Where power is drawn: one place for each station. */
  outlets: Place[];
  /** Those in service. */
  sops: Converter[];
  warnings: string[];
}

/** The buses of the outlets must be energised. */
export function gridSide(
  twin: Twin,
  scenario: Scenario,
  network: Network,
  outletBuses: string[],
  steps: number[],
): GridSide {
  const warnings = [...network.warnings];
  const sops = twin.grid.sops.flatMap(({ id, from, to, ratingMva, lossFactor }): Converter[] => {
    const [start, end] = [network.placeOfBus(from), network.placeOfBus(to)];
    if (start && end)
      return [{ id, ratingKva: KW_PER_MW * (scenario.sopRatingMva ?? ratingMva), lossFactor, ends: [start, end] }];
    warnings.push(`SOP ${quote(id)} stays idle, because bus ${quote(start ? to : from)} is cut off.`);
    return [];
  });
  return {
    network,
    stepMinutes: scenario.stepMinutes,
    steps,
    injections: steps.map(baseInjections(network, twin.profiles, stepsPerDay(scenario.stepMinutes))),
    outlets: outletBuses.map((bus) => network.placeOfBus(bus)!),
    sops,
    warnings,
  };
}
