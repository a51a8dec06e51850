// Transformers. Each pair of windings becomes the π section that equals pandapower's T circuit, and three windings
// become a star of such pairs.
import { type Complex, minus, ONE, over, plus, scaled, times, ZERO } from "./complex.js";
import type { GridDraft, Section, Terminal } from "./draft.js";
import { type EndSwitches, usableShare } from "./lines.js";
import type { Row } from "./net.js";
import { atTapPosition, type Side, tapFactor } from "./taps.js";

interface Winding {
  bus: Terminal;
  ratedKv: number;
  tap: Complex;
  closed: boolean;
}

interface WindingPair {
  id: string;
  high: Winding;
  low: Winding;
  /** Per unit on 1 MVA and the windings' own voltages. */
  leakage: Complex;
  magnetising: Complex;
  shiftDegrees: number;
  usableMva: number;
}

const SIDES = ["hv", "mv", "lv"] as const;

export function readTransformers(draft: GridDraft, switches: EndSwitches): void {
  const winding = (row: Row, side: Side): Winding => {
    const bus = draft.bus(row, `${side}_bus`);
    return {
      bus,
      ratedKv: row.positive(`vn_${side}_kv`),
      tap: tapFactor(draft, row, side),
      closed: switches.connects(row, bus),
    };
  };
  const add = (row: Row, pair: WindingPair): void => {
    const section = piSection(draft, row, pair);
    draft.addSection(row, { ...section, ratingMva: switches.rating(section.ratingMva, row, section.from, section.to) });
  };

  for (const row of draft.net.rows("trafo")) {
    const [high, low] = [winding(row, "hv"), winding(row, "lv")];
    if (!high.bus.inService || !low.bus.inService) high.closed = low.closed = false;
    const [ratedMva, parallel] = [row.positive("sn_mva"), row.positive("parallel", 1)];
    add(row, {
      id: row.id,
      high,
      low,
      leakage: leakage(draft, row, "", ratedMva * parallel),
      magnetising: scaled(magnetising(row, ratedMva), parallel),
      shiftDegrees: row.number("shift_degree", 0),
      usableMva: ratedMva * parallel * usableShare(draft, row),
    });
  }
  for (const row of draft.active("trafo3w"))
    for (const pair of starOf(
      draft,
      row,
      SIDES.map((side) => winding(row, side)),
    ))
      add(row, pair);
}

/** The short-circuit impedance between two windings, per unit on 1 MVA. */
function leakage(draft: GridDraft, row: Row, infix: string, ratedMva: number): Complex {
  const [whole, resistive] = ["vk", "vkr"].map((name) => atTapPosition(draft, row, `${name}${infix}_percent`));
  if (Math.abs(resistive) > Math.abs(whole))
    row.complain(
      "INVALID_VALUE",
      `vkr${infix}_percent`,
      `It exceeds vk${infix}_percent, of which it is a part.`,
      "Correct one of the two.",
    );
  return scaled([resistive, Math.sign(whole) * Math.sqrt(whole ** 2 - resistive ** 2)], 1 / (100 * ratedMva));
}

function magnetising(row: Row, ratedMva: number): Complex {
  const ironMw = row.number("pfe_kw", 0) / 1000;
  const idleMva = (row.number("i0_percent", 0) / 100) * ratedMva;
  return [ironMw, -Math.sqrt(Math.max(0, idleMva ** 2 - ironMw ** 2))];
}

/** `vk_hv` is measured between high and medium, `vk_mv` between medium and low, `vk_lv` between low and high. */
function starOf(draft: GridDraft, row: Row, windings: Winding[]): WindingPair[] {
  const [{ bus, ratedKv }] = windings;
  const star = draft.innerBus(`${row.id}-star`, bus);
  const ratings = SIDES.map((side) => row.positive(`sn_${side}_mva`));
  const between = SIDES.map((side, at) =>
    leakage(draft, row, `_${side}`, Math.min(ratings[at], ratings[(at + 1) % 3])),
  );
  const lossSide = row.choice("loss_side", [...SIDES, "star"]) ?? draft.net.option("trafo3w_losses") ?? "hv";
  const core = magnetising(row, ratings[0]);
  if (lossSide === "star") draft.addShunt(`${row.id}-core`, star, scaled(core, 1 / ratedKv ** 2));

  return SIDES.map((side, at) => {
    let outer = windings[at];
    const inner = { bus: star, ratedKv, tap: ONE, closed: true };
    // A tap changer at the star point gives the same ratio from the other side of the leakage impedance.
    if (row.flag("tap_at_star_point", false)) [inner.tap, outer] = [over(ONE, outer.tap), { ...outer, tap: ONE }];
    return {
      id: `${row.id}-${side}`,
      high: side === "hv" ? outer : inner,
      low: side === "hv" ? inner : outer,
      leakage: scaled(minus(plus(between[at], between[(at + 2) % 3]), between[(at + 1) % 3]), 0.5),
      magnetising: lossSide === side ? magnetising(row, ratings[at]) : ZERO,
      shiftDegrees: side === "hv" ? 0 : row.number(`shift_${side}_degree`, 0),
      usableMva: ratings[at] * usableShare(draft, row),
    };
  });
}

function piSection({ net }: GridDraft, row: Row, pair: WindingPair): Section {
  const { id, high, low, leakage, magnetising, usableMva } = pair;
  const [highKv, lowKv] = [high, low].map(({ ratedKv, tap }) => ratedKv * Math.hypot(...tap));
  const tapRatio = highKv / high.bus.baseKv / (lowKv / low.bus.baseKv);
  const [re, im] = over(high.tap, low.tap);
  const shiftDegrees = (pair.shiftDegrees + (Math.atan2(im, re) * 180) / Math.PI) % 360;

  const highLeg: Complex = [
    leakage[0] * row.number("leakage_resistance_ratio_hv", 0.5),
    leakage[1] * row.number("leakage_reactance_ratio_hv", 0.5),
  ];
  const lowLeg = minus(leakage, highLeg);
  const isPi = net.option("trafo_model") === "pi";
  const series = isPi ? leakage : plus(leakage, times(times(highLeg, lowLeg), magnetising));
  const shunt = (farLeg: Complex): Complex =>
    scaled(
      isPi || Math.hypot(...series) === 0 ? scaled(magnetising, 0.5) : over(times(farLeg, magnetising), series),
      1 / lowKv ** 2,
    );

  // Each winding has its own rated current, and a branch has one rating for both ends: give it the one that is
  // reached at the same load as the first of the two.
  const [highLimit, lowLimit] = [high, low].map(({ bus, ratedKv }) => (usableMva * bus.baseKv) / ratedKv);
  return {
    id,
    from: high.bus,
    to: low.bus,
    impedance: scaled(series, lowKv ** 2),
    fromShunt: shunt(lowLeg),
    toShunt: shunt(highLeg),
    tapRatio,
    shiftDegrees: net.option("calculate_voltage_angles") === false ? 0 : shiftDegrees + 0,
    ratingMva: Math.min(lowLimit / Math.min(1, tapRatio), highLimit * Math.max(1, tapRatio)),
    closed: [high.closed, low.closed],
  };
}
