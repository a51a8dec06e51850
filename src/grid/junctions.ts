// Junctions: sets of nodes that act as one, because the branches between them (ties) have no impedance to speak of.
// A substation or a voltage-holding generator on a node of its own makes a junction too.
import { InputError, listSome, quote } from "../twin/index.js";
import { type Circuit, type CircuitBranch, otherEnd, type VoltageHolder } from "./circuit.js";

/** Below this per-unit impedance, a current taken from the voltages at the two ends would be mostly rounding error. */
const TIE_IMPEDANCE = 1e-7;
const SAME_VOLTAGE = 1e-12;

export function isTie({ resistance, reactance }: CircuitBranch): boolean {
  return resistance * resistance + reactance * reactance < TIE_IMPEDANCE * TIE_IMPEDANCE;
}

export interface Junction {
  /** The first substation's node, if there is one. */
  root: number;
  /** The other nodes, from the root outward, each with the tie that reaches it. */
  members: { node: number; branch: number }[];
  /** Ties that close a loop. */
  chords: number[];
  substations: number[];
  /** The generator that holds the voltage; none where a substation does. */
  holder?: VoltageHolder;
}

export interface Junctions {
  junctions: Junction[];
  warnings: string[];
}

interface Polar {
  magnitude: number;
  angle: number;
}

/** The voltage at the far end of a branch that carries no current, given that at `node`. */
function voltageAcross(branch: CircuitBranch, node: number, { magnitude, angle }: Polar): Polar {
  return node === branch.from
    ? { magnitude: magnitude / branch.tapRatio, angle: angle - branch.shiftRadians }
    : { magnitude: magnitude * branch.tapRatio, angle: angle + branch.shiftRadians };
}

const differ = (a: Polar, b: Polar): boolean =>
  Math.abs(a.magnitude - b.magnitude) > SAME_VOLTAGE || Math.abs(Math.sin((a.angle - b.angle) / 2)) > SAME_VOLTAGE;

function contradiction(path: string, element: string, fault: string, cure: string): InputError {
  return new InputError([{ code: "INVALID_VALUE", path, element, fault, cure }]);
}

export function findJunctions(circuit: Circuit): Junctions {
  const { branches, substations, holders } = circuit;
  const tiesAt = new Map<number, number[]>();
  branches.forEach((branch, index) => {
    if (isTie(branch))
      for (const node of [branch.from, branch.to]) (tiesAt.get(node) ?? tiesAt.set(node, []).get(node)!).push(index);
  });

  const junctions: Junction[] = [];
  const warnings: string[] = [];
  /** Each node's junction, and its voltage when the ties carry nothing. */
  const reached = new Map<number, { junction: Junction; voltage: Polar }>();
  const walked = new Set<number>();
  const junctionAt = (root: number, voltage: Polar): { junction: Junction; voltage: Polar } => {
    const known = reached.get(root);
    if (known) return known;
    const junction: Junction = { root, members: [], chords: [], substations: [] };
    junctions.push(junction);
    reached.set(root, { junction, voltage });
    const queue = [root];
    for (const node of queue)
      for (const branch of tiesAt.get(node) ?? []) {
        if (walked.has(branch)) continue;
        walked.add(branch);
        const next = otherEnd(branches[branch], node);
        const there = voltageAcross(branches[branch], node, reached.get(node)!.voltage);
        const earlier = reached.get(next);
        if (!earlier) {
          reached.set(next, { junction, voltage: there });
          junction.members.push({ node: next, branch });
          queue.push(next);
        } else if (differ(earlier.voltage, there))
          throw contradiction(
            "grid.branches",
            `branch ${quote(branches[branch].id)}`,
            "It closes a loop of branches without impedance whose taps or shifts disagree, which is a short circuit.",
            "Give the transformers their impedance, or the same tapRatio and shiftDegrees.",
          );
        else junction.chords.push(branch);
      }
    return { junction, voltage };
  };

  substations.forEach(({ id, node, voltagePu, angleRadians }, index) => {
    const held = { magnitude: voltagePu, angle: angleRadians };
    const { junction, voltage } = junctionAt(node, held);
    if (differ(voltage, held))
      throw contradiction(
        "grid.substations",
        `substation ${quote(id)}`,
        `No impedance parts it from substation ${quote(substations[junction.substations[0]].id)}, which holds another voltage or angle.`,
        "Give both the same voltagePu and angleDegrees, or put each behind its transformer.",
      );
    junction.substations.push(index);
  });

  for (const holder of holders) {
    const { junction, voltage } = junctionAt(holder.node, { magnitude: holder.voltagePu, angle: 0 });
    const agrees = Math.abs(voltage.magnitude - holder.voltagePu) <= SAME_VOLTAGE;
    if (junction.substations.length > 0) {
      if (!agrees)
        warnings.push(
          `Generator ${quote(holder.id)} cannot hold ${holder.voltagePu} pu, because substation ${quote(substations[junction.substations[0]].id)} sets the voltage there. It gives its stated power instead.`,
        );
    } else if (!agrees)
      throw contradiction(
        "grid.generators",
        `generator ${quote(holder.id)}`,
        `No impedance parts it from generator ${quote(junction.holder!.id)}, which holds another voltage.`,
        "Give both the same voltagePu, or leave it out of one.",
      );
    else junction.holder ??= holder;
  }

  for (const node of tiesAt.keys()) junctionAt(node, { magnitude: 1, angle: 0 });
  return { junctions, warnings: warnings.concat(sharingWarnings(circuit, junctions)) };
}

/** Where the data leaves open how parallel paths share a current, the user is told what was assumed. */
function sharingWarnings({ branches, substations }: Circuit, junctions: Junction[]): string[] {
  const warnings = junctions
    .filter((junction) => junction.substations.length > 1)
    .map(
      (junction) =>
        `No impedance parts the substations ${listSome(junction.substations.map((index) => substations[index].id))}. They are taken to share the load by their ratings, or equally unless all have one.`,
    );
  const chords = junctions.flatMap((junction) => junction.chords.map((index) => branches[index].id));
  if (chords.length > 0)
    warnings.push(
      `Branches without impedance form loops, closed by ${listSome(chords)}. They are taken to share the current as equal resistances would.`,
    );
  return warnings;
}
