// Sending one event to hundreds of subscribers in one go would hold up every query meanwhile. So subscribers take
// turns, and the event loop looks for other work between them.
import { nextTick } from "node:process";
import { setImmediate, setTimeout as sleep } from "node:timers/promises";

/** Long enough for a handful of small events, which then leave in one packet. */
const TURN_MS = 0.25;

/** Behind a queue this long, rounds are a moment apart. That frees the core, and more events gather for each packet. */
const CROWD = 20;
const REST_MS = 1;

const waiting: (() => void)[] = [];
let serving = false;

/** Each round serves one subscriber, and more for half the time since the last round: neither side can starve. */
async function serve(): Promise<void> {
  serving = true;
  while (waiting.length > 0) {
    const left = performance.now();
    await (waiting.length > CROWD ? sleep(REST_MS) : setImmediate());
    const back = performance.now();
    do {
      waiting.shift()?.();
      // A tick comes after all promise callbacks, and so after all that the subscriber does without waiting.
      await new Promise((resolve) => nextTick(resolve));
    } while (waiting.length > 0 && performance.now() - back < (back - left) / 2);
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
