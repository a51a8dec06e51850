// A stream of stored, numbered events. It reads only when its consumer asks, and at most one page ahead, so a slow
// consumer holds a page and a cursor however far behind it falls.
import { persist } from "./database.js";
import type { Notifications } from "./notifications.js";

export interface EventPage<Event> {
  events: Event[];
  /** True when no event will ever follow these. */
  last: boolean;
}

export interface EventSource<Event> {
  topic: string;
  /** The next events after the given number, in order; none when there are none yet. */
  read(after: number): Promise<EventPage<Event>>;
}

export class EventStream<Event extends { number: number }> implements AsyncIterableIterator<Event> {
  private page: EventPage<Event> = { events: [], last: false };
  private readonly stopping = new AbortController();
  private turn: Promise<unknown> = Promise.resolve();
  private wake?: () => void;

  constructor(
    private readonly notifications: Notifications,
    private readonly source: EventSource<Event>,
    private after: number,
  ) {}

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<Event>> {
    const next = this.turn.then(() => this.take());
    this.turn = next.then(
      () => undefined,
      () => undefined,
    );
    return next;
  }

  /** Unlike a generator's, this also ends a `next` that is waiting. */
  async return(): Promise<IteratorResult<Event>> {
    this.stopping.abort();
    this.page = { events: [], last: true };
    this.wake?.();
    return { done: true, value: undefined };
  }

  private get stopped(): boolean {
    return this.stopping.signal.aborted || this.notifications.closed;
  }

  private async take(): Promise<IteratorResult<Event>> {
    if (this.page.events.length === 0 && !this.page.last) await this.awaitPage();
    const event = this.stopped ? undefined : this.page.events.shift();
    if (!event) return this.return();
    this.after = event.number;
    return { done: false, value: event };
  }

  /** Watching starts before reading, so that an event stored between the read and the wait is not slept through. */
  private async awaitPage(): Promise<void> {
    const unwatch = this.notifications.watch(this.source.topic, () => this.wake?.());
    try {
      while (!this.stopped) {
        const news = new Promise<void>((resolve) => (this.wake = resolve));
        const { events, last } = await persist(() => this.source.read(this.after), this.stopping.signal);
        if (events.length > 0 || last) {
          if (!this.stopped) this.page = { events: [...events], last };
          return;
        }
        await news;
      }
    } catch (error) {
      if (!this.stopped) throw error;
    } finally {
      unwatch();
    }
  }
}
