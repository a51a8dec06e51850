// Solving a case file's content, and checks of a plan that share no code with the solver.
import { expect } from "@jest/globals";
import { checkFleet, solveHostingCapacity } from "../../src/capacity/index.js";
import { runPowerFlow } from "../../src/grid/index.js";
import { parseCase } from "../../src/twin/index.js";

export const METHODS = ["CUTTING_PLANE", "NESTED_TIGHTENING"];

export const withScenario = (input, changes) => ({ ...input, scenario: { ...input.scenario, ...changes } });

/** Every plan that a test makes is checked on the way out. */
export async function solve(input, onProgress?) {
  const { twin, scenario } = parseCase(input);
  const result = await solveHostingCapacity(twin, scenario, { onProgress });
  if (result.status !== "BASE_CASE_VIOLATED") expectPlanHolds(input, result, result.capacity ?? 0);
  return result;
}

export async function check(input, vehicles) {
  const { twin, scenario } = parseCase(input);
  const result = await checkFleet(twin, scenario, vehicles);
  if (result.holds) expectPlanHolds(input, result, vehicles);
  return result;
}

/** The rule by which a capacity is right: within the default gap below the optimum, and never above it. */
export function expectOptimum({ status, capacity, upperBound, boundIsLocal }, optimum) {
  expect(status).toBe("SOLVED");
  expect(capacity).toBeGreaterThanOrEqual(0.999 * optimum - 1);
  expect(capacity).toBeLessThanOrEqual(optimum * (1 + 1e-5));
  if (!boundIsLocal) expect(upperBound).toBeGreaterThanOrEqual(optimum - 0.05);
}

export const total = (values) => values.reduce((sum, value) => sum + value, 0);
const near = (a, b, tolerance = 1e-6) => Math.abs(a - b) <= tolerance * (1 + Math.abs(b));

export function expectPlanHolds(input, plan, vehicles) {
  const { twin, scenario } = parseCase(input);
  expect([...chargingFaults(twin, scenario, plan, vehicles), ...gridFaults(twin, scenario, plan)]).toEqual([]);
}

function* chargingFaults(twin, scenario, { cohorts, steps }, vehicles) {
  const hours = scenario.stepMinutes / 60;
  for (const group of scenario.fleet) {
    const own = total(cohorts.filter((cohort) => cohort.group === group.name).map((cohort) => cohort.vehicles));
    if (!near(own, (vehicles * group.share) / total(scenario.fleet.map(({ share }) => share))))
      yield `${group.name} lost its share`;
  }
  for (const [at, station] of twin.stations.entries()) {
    const day = steps.map(() => ({ kw: 0, plugged: 0, ways: new Set() }));
    for (const cohort of cohorts.filter((own) => own.station === station.id)) {
      const group = scenario.fleet.find(({ name }) => name === cohort.group);
      const name = `${cohort.group} at ${station.id} from step ${cohort.arrivalStep}`;
      let soc = cohort.arrivalSoc;
      for (const [since, kw] of cohort.powerKw.entries()) {
        const step = day[(cohort.arrivalStep + since) % steps.length];
        const mostKw = cohort.vehicles * station.chargerKw * Math.min(1, group.dwellHours / hours - since);
        const neededKw = ((group.targetSoc - soc) * group.batteryKwh * cohort.vehicles) / group.efficiency / hours;
        if (kw > mostKw + 1e-6 || kw < (group.mode === "BIDIRECTIONAL" ? -mostKw : 0) - 1e-6) yield `${name}: ${kw} kW`;
        if (group.mode === "FIXED" && !near(kw, Math.min(mostKw, neededKw))) yield `${name}: not at full power`;
        soc +=
          (hours * (kw > 0 ? kw * group.efficiency : kw / group.efficiency)) / (cohort.vehicles * group.batteryKwh);
        if (soc < group.minSoc - 1e-9 || soc > group.maxSoc + 1e-9) yield `${name}: state of charge ${soc}`;
        step.kw += kw;
        step.plugged += cohort.vehicles;
        if (group.mode === "BIDIRECTIONAL" && Math.abs(kw) > 1e-3) step.ways.add(Math.sign(kw));
      }
      if (!near(soc, group.targetSoc, 1e-9)) yield `${name}: leaves at ${soc}`;
    }
    for (const [step, { kw, plugged, ways }] of day.entries()) {
      if (!near(steps[step].stations[at].powerKw, kw)) yield `${station.id}, step ${step}: not its cohorts' sum`;
      if (plugged > (station.chargers ?? Infinity) + 1e-3) yield `${station.id}, step ${step}: too few chargers`;
      if (scenario.oneDirectionPerStation && ways.size > 1) yield `${station.id}, step ${step}: both ways at once`;
    }
  }
}

/** Turns the plan into plain loads with profiles, and runs the power flow that is itself tested against other programs. */
function* gridFaults(twin, scenario, { steps }) {
  const profiles = { ...twin.profiles };
  const loads = [...twin.grid.loads];
  const draw = (bus, unit, levelAt) => {
    const id = `plan ${loads.length}`;
    profiles[id] = steps.map(levelAt);
    loads.push({ id, bus, activeMw: 0, reactiveMvar: 0, ...unit, profile: id });
  };
  twin.stations.forEach(({ bus }, at) => draw(bus, { activeMw: 1e-3 }, (step) => step.stations[at].powerKw));
  for (const [at, sop] of twin.grid.sops.entries()) {
    for (const end of ["from", "to"]) {
      draw(sop[end], { activeMw: -1 }, (step) => step.sops[at][`${end}Mw`]);
      draw(sop[end], { reactiveMvar: -1 }, (step) => step.sops[at][`${end}Mvar`]);
    }
    for (const { step, sops } of steps) {
      const { fromMw, fromMvar, toMw, toMvar } = sops[at];
      const mva = [Math.hypot(fromMw, fromMvar), Math.hypot(toMw, toMvar)];
      if (Math.max(...mva) > (scenario.sopRatingMva ?? sop.ratingMva) * (1 + 1e-9))
        yield `${sop.id}, step ${step}: over its rating`;
      if (!near(fromMw + toMw, -sop.lossFactor * total(mva), 1e-12)) yield `${sop.id}, step ${step}: does not balance`;
    }
  }
  const flow = runPowerFlow(
    { ...twin, profiles, grid: { ...twin.grid, loads } },
    { stepMinutes: scenario.stepMinutes },
  );
  const ranges = new Map<string, any>(twin.grid.buses.map((bus) => [bus.id, bus]));
  for (const { step, buses, branches, substations } of flow.steps) {
    for (const [at, { id, voltagePu }] of buses.entries()) {
      const { minVoltagePu, maxVoltagePu } = ranges.get(id);
      if (voltagePu < minVoltagePu - 1e-6 || voltagePu > maxVoltagePu + 1e-6)
        yield `bus ${id}, step ${step}: ${voltagePu} pu`;
      if (!near(steps[step].buses[at].voltagePu, voltagePu)) yield `bus ${id}, step ${step}: reported voltage is off`;
    }
    for (const { id, loading } of [...branches, ...substations])
      if ((loading ?? 0) > 1 + 1e-6) yield `${id}, step ${step}: loading ${loading}`;
  }
}

/** A station's power over the day. */
export const powerOf = (plan, station = 0) => plan.steps.map((step) => step.stations[station].powerKw);

/** 24 weights, all zero but those given. */
export const atHours = (weights) => Array.from({ length: 24 }, (_, hour) => weights[hour] ?? 0);
