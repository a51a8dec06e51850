// Sending one event to hundreds of subscribers in one go would hold up every query meanwhile. So subscribers take
// turns, and the event loop looks for other work between them.
import { nextTick } from "node:process";
import { setImmediate, setTimeout as sleep } from "node:timers/promises";

/** Long enough for a handful of small events, which then leave in one packet. */
const TURN_MS = 0.25;

/** More subscribers than this give way to queries, and rest between rounds so that other processes get the core. */
const CROWD = 20;
const REST_MS = 1;
const LONGEST_WAIT_MS = 10;
/** A round lasts this long, or this share of the wait before it if that is more: neither side can starve. */
const ROUND_MS = 0.5;
const ROUND_SHARE = 1 / 8;
/** A request that takes longer, such as an import, is not one that a few milliseconds matter to. */
const RIGHT_OF_WAY_MS = 250;

const waiting: (() => void)[] = [];
const ahead = new Set<object>();
let serving = false;

/** Puts a request ahead of the subscribers. Returns what to call once it is answered. */
export function goAhead(): () => void {
  const done = (): void => {
    clearTimeout(timer);
    ahead.delete(timer);
  };
  const timer = setTimeout(done, RIGHT_OF_WAY_MS).unref();
  ahead.add(timer);
  return done;
}

async function giveWay(): Promise<void> {
  if (waiting.length <= CROWD) return setImmediate();
  const deadline = performance.now() + LONGEST_WAIT_MS;
  do await sleep(REST_MS);
  while (ahead.size > 0 && performance.now() < deadline);
}

async function serve(): Promise<void> {
  serving = true;
  while (waiting.length > 0) {
    const left = performance.now();
    await giveWay();
    const back = performance.now();
    const roundEnds = back + Math.max(ROUND_MS, (back - left) * ROUND_SHARE);
    do {
      waiting.shift()?.();
      // A tick comes after all promise callbacks, and so after all that the subscriber does without waiting.
      await new Promise((resolve) => nextTick(resolve));
    } while (waiting.length > 0 && performance.now() < roundEnds);
  }
  serving = false;
}

export function takeTurn(): Promise<void> {
  return new Promise((resolve) => {
    waiting.push(resolve);
    if (!serving) void serve();
  });
}

/**
 * A subscription's stream, whose events wait for its turn. A generator cannot be ended while it waits, so `produce`
 * gets a signal that tells it when the client has left.
 */
export function paced<Event>(produce: (left: AbortSignal) => AsyncIterable<Event>): AsyncIterableIterator<Event> {
  const leaving = new AbortController();
  async function* inTurn(): AsyncGenerator<Event> {
    let turnEnds = 0;
    for await (const event of produce(leaving.signal)) {
      if (performance.now() > turnEnds) {
        await takeTurn();
        turnEnds = performance.now() + TURN_MS;
      }
      if (leaving.signal.aborted) return;
      yield event;
    }
  }
  const events = inTurn();
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    next: () => events.next(),
    return() {
      leaving.abort();
      return events.return(undefined);
    },
  };
}

/** One of the store's streams, ended by the signal. */
export async function* until<Event>(left: AbortSignal, events: AsyncIterableIterator<Event>): AsyncGenerator<Event> {
  const end = (): void => void events.return?.();
  left.addEventListener("abort", end);
  try {
    if (!left.aborted) yield* events;
  } finally {
    left.removeEventListener("abort", end);
  }
}
