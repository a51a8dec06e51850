import { distance } from "fastest-levenshtein";

/** The known name closest to a mistyped one, or undefined when none is close. */
export function nearestName(typed: string, known: Iterable<string>): string | undefined {
  const wanted = typed.slice(0, 100).toLowerCase();
  let best: string | undefined;
  let least = Infinity;
  for (const name of known) {
    const candidate = name.toLowerCase();
    const leavesOutUnit = wanted.length >= 3 && candidate.startsWith(wanted);
    const edits = Math.min(distance(wanted, candidate), leavesOutUnit ? 1.5 : Infinity);
    if (edits < least) [best, least] = [name, edits];
  }
  return least <= Math.max(2, wanted.length / 2) ? best : undefined;
}
