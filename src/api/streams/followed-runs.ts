// The runs that this server's subscribers follow. Each run's progress is read from the store once, however many follow
// it. Only its last few events are kept: a subscriber who is further behind reads from the store until it catches up.
import type { ProgressEvent, RunRecord, Store } from "../../store/index.js";
import { found } from "../errors.js";
import { until } from "./pacing.js";

const KEPT_EVENTS = 64;

class Feed {
  readonly recent: ProgressEvent[] = [];
  /** The number of the event before those in `recent`. */
  start: number;
  /** Set once no event will follow. */
  end?: { error?: unknown };
  /** One for each subscriber, to wake it. */
  readonly listeners = new Set<() => void>();
  private readonly source: AsyncIterableIterator<ProgressEvent>;

  constructor(
    readonly run: RunRecord,
    store: Store,
  ) {
    this.start = Math.max(0, run.eventCount - KEPT_EVENTS);
    this.source = store.events.progress(run.id, this.start);
  }

  async read(): Promise<void> {
    try {
      for await (const event of this.source) {
        if (this.recent.push(event) > KEPT_EVENTS) this.start = this.recent.splice(0, 1)[0].number;
        this.listeners.forEach((wake) => wake());
      }
      this.end = {};
    } catch (error) {
      this.end = { error };
    }
    this.listeners.forEach((wake) => wake());
  }

  stop(): void {
    void this.source.return?.();
  }
}

export class FollowedRuns {
  private readonly feeds = new Map<string, Feed>();

  constructor(private readonly store: Store) {}

  /** The run as it was at some time, so only what never changes about it may be relied on. */
  async find(runId: string): Promise<RunRecord> {
    return this.feeds.get(runId)?.run ?? found(await this.store.runs.get(runId), "run", runId);
  }

  /** The run's events above the number `after`, until it ends or the subscriber has `left`. */
  async *progress(run: RunRecord, after: number, left: AbortSignal): AsyncGenerator<ProgressEvent> {
    const feed = this.feeds.get(run.id) ?? this.open(run);
    let wake = (): void => {};
    const listener = (): void => wake();
    feed.listeners.add(listener);
    left.addEventListener("abort", listener);
    try {
      while (!left.aborted) {
        if (after < feed.start) {
          for await (const event of until(left, this.store.events.progress(run.id, after))) {
            yield event;
            if ((after = event.number) >= feed.start) break;
          }
          if (after < feed.start) return;
        }
        const event = feed.recent.find(({ number }) => number > after);
        if (event) {
          after = event.number;
          yield event;
        } else if (feed.end?.error) throw feed.end.error;
        else if (feed.end) return;
        else if (!left.aborted) await new Promise<void>((resolve) => (wake = resolve));
      }
    } finally {
      left.removeEventListener("abort", listener);
      feed.listeners.delete(listener);
      if (feed.listeners.size === 0) this.close(feed);
    }
  }

  /** Resolves when the run has ended, or the subscriber has `left`. */
  async ended(run: RunRecord, left: AbortSignal): Promise<void> {
    await this.progress(run, Infinity, left).next();
  }

  private open(run: RunRecord): Feed {
    const feed = new Feed(run, this.store);
    this.feeds.set(run.id, feed);
    void feed.read().then(() => this.close(feed));
    return feed;
  }

  private close(feed: Feed): void {
    if (this.feeds.get(feed.run.id) === feed) this.feeds.delete(feed.run.id);
    feed.stop();
  }
}
