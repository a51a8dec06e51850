// Sending one event to hundreds of subscribers in one go would hold up every query meanwhile. So subscribers take
// turns, and the event loop looks for other work between them.
import { nextTick } from "node:process";
import { setImmediate } from "node:timers/promises";

const waiting: (() => void)[] = [];
let serving = false;

/** Each round serves one subscriber, and more for half as long as other work just took: neither can starve. */
async function serve(): Promise<void> {
  serving = true;
  while (waiting.length > 0) {
    const left = performance.now();
    await setImmediate();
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
 * A subscription's stream, which takes a turn for each event. A generator cannot be ended while it waits, so `produce`
 * gets a signal that tells it when the client has left.
 */
export function paced<Event>(produce: (left: AbortSignal) => AsyncIterable<Event>): AsyncIterableIterator<Event> {
  const leaving = new AbortController();
  async function* inTurn(): AsyncGenerator<Event> {
    for await (const event of produce(leaving.signal)) {
      await takeTurn();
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
