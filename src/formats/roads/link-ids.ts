/** Names links after their ends, for formats that give them no id: `1-2`, then `1-2.2` for a parallel one. */
export function linkNamer(): (from: string, to: string) => string {
  const counts = new Map<string, number>();
  return (from, to) => {
    const pair = `${from}-${to}`;
    const ordinal = (counts.get(pair) ?? 0) + 1;
    counts.set(pair, ordinal);
    return ordinal === 1 ? pair : `${pair}.${ordinal}`;
  };
}
