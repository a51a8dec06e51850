// Turns the reads of one tick into one statement. That bounds the statements of a nested query, and lets any number of
// subscribers who wake together share one read.
import DataLoader from "dataloader";

/** `readAll` gets each key once, and answers in the same order. Callers with equal keys share the answer. */
export function batched<Key, Value>(readAll: (keys: Key[]) => Promise<Value[]>): (key: Key) => Promise<Value> {
  const loader = new DataLoader<Key, Value>(
    async (keys) => {
      const names = keys.map((key) => JSON.stringify(key));
      const distinct = new Map(names.map((name, at) => [name, keys[at]]));
      const values = await readAll([...distinct.values()]);
      const byName = new Map([...distinct.keys()].map((name, at) => [name, values[at]]));
      return names.map((name) => byName.get(name) as Value);
    },
    { cache: false, batchScheduleFn: setImmediate },
  );
  return (key) => loader.load(key);
}

/** The keys as one JSON parameter for `json_to_recordset`, each with its `slot`. */
export function slotted(keys: readonly object[]): string {
  return JSON.stringify(keys.map((key, slot) => ({ ...key, slot })));
}

/** The rows that answer each of the `slotted` keys. */
export function bySlot<Row extends { slot: number }>(keys: readonly unknown[], rows: Row[]): Row[][] {
  const groups = keys.map((): Row[] => []);
  for (const row of rows) groups[row.slot].push(row);
  return groups;
}

// A key that PostgreSQL cannot read would fail the whole batch, other clients' reads included, so keys are checked first.

export function isId(id: string): boolean {
  return /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/.test(id);
}

/** The nearest number that an `integer` column can be compared with. */
export function toCount(value: number): number {
  return Math.min(Math.max(Math.trunc(value) || 0, 0), 2 ** 31 - 1);
}

/** A batched read by id, which gives undefined for an id that is unknown or malformed. */
export function batchedById<Value extends { id: string }>(
  readAll: (ids: string[]) => Promise<Value[]>,
): (id: string) => Promise<Value | undefined> {
  const read = batched(async (ids: string[]) => {
    const found = new Map((await readAll(ids)).map((value) => [value.id, value]));
    return ids.map((id) => found.get(id));
  });
  return async (id) => (isId(id) ? read(id) : undefined);
}
