// Units that a heading may name, as multiples of the unit that the twin uses. Spellings are in the form of `unitKey`.
import { KM_PER_UNIT, MINUTES_PER_UNIT } from "../options.js";
import { headingKey } from "./table.js";

export interface Quantity {
  /** The usual units, for messages. */
  examples: string;
  factors: Map<string, number>;
}

/** Like `headingKey`, but keeps what symbols mean: "R (Ω/km)" is `rohmperkm`. */
export function unitKey(text: string): string {
  const spelled = text.normalize("NFKC").replace(/[Ωω]/g, "ohm").replaceAll("μ", "u").replaceAll("/", "per");
  return headingKey(spelled.replaceAll("°", "deg"));
}

function quantity(examples: string, spellings: Record<string, number>): Quantity {
  const entries = Object.entries(spellings).flatMap(([all, factor]) =>
    all.split(" ").map((one) => [one, factor] as const),
  );
  return { examples, factors: new Map(entries) };
}

export const MW = quantity("kW or MW", { mw: 1, kw: 1e-3, w: 1e-6 });
export const KW = quantity("kW", { kw: 1, mw: 1e3, w: 1e-3 });
export const MVAR = quantity("kvar or Mvar", { mvar: 1, kvar: 1e-3, var: 1e-6 });
export const MVA = quantity("kVA or MVA", { mva: 1, kva: 1e-3, va: 1e-6 });
export const KV = quantity("kV or V", { kv: 1, "v volt volts": 1e-3 });
export const KA = quantity("A or kA", { ka: 1, "a amp amps ampere amperes": 1e-3 });
export const PER_UNIT = quantity("pu or %", { "pu perunit": 1, "% percent pct": 0.01 });
export const DEGREES = quantity("degrees", { "deg degree degrees": 1, rad: 180 / Math.PI });
export const OHM = quantity("ohm, ohm/km or pu", { "ohm ohms": 1, "mohm milliohm": 1e-3 });
export const MICROSIEMENS = quantity("µS", { "us microsiemens": 1, ms: 1e3, siemens: 1e6 });
export const MICROSIEMENS_PER_KM = quantity("µS/km", { "usperkm uskm microsiemensperkm": 1 });
export const OHM_PER_KM = quantity("ohm/km", {
  "ohmperkm ohmsperkm ohmkm mohmperm": 1,
  ohmperm: 1e3,
  "ohmpermi ohmpermile ohmspermile": 1 / KM_PER_UNIT.MILES,
  "ohmperkft ohmper1000ft": 1e-3 / KM_PER_UNIT.FEET,
});
export const KM = quantity("km, m, mi or ft", {
  "km kilometres kilometers": 1,
  "m metres meters meter": KM_PER_UNIT.METRES,
  "mi mile miles": KM_PER_UNIT.MILES,
  "ft feet foot": KM_PER_UNIT.FEET,
});
export const MINUTES = quantity("min, s or h", {
  "min mins minutes": 1,
  "s sec seconds": MINUTES_PER_UNIT.SECONDS,
  "h hr hours": MINUTES_PER_UNIT.HOURS,
});
export const KMH = quantity("km/h or mph", { "kmh kmperh kph kmph": 1, mph: KM_PER_UNIT.MILES, "mps mpers": 3.6 });
export const PER_HOUR = quantity("veh/h", {
  "vph vehperh vehh perh perhour vehperhour vehiclesperhour pcuperh pcuh": 1,
});
export const PER_HOUR_OR_DAY = quantity("veh/h or veh/day", {
  [[...PER_HOUR.factors.keys()].join(" ")]: 1,
  "vpd vehperd vehperday perday vehiclesperday daily": 1 / 24,
});
