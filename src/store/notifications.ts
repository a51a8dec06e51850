// LISTEN/NOTIFY as a wake-up call only: it names a run or twin that may have news, and the news is read from tables.
// A call that is lost therefore delays a reader, and costs it nothing else.
import pg from "pg";
import type { Logger } from "pino";
import { connectionConfig, type Transaction } from "./database.js";

export const CHANNEL = "voltlane";
const RECONNECT_MS = 500;
/** Everyone is woken this often, in case the connection has died without a sign. */
const POLL_MS = 5000;

// But for these two, a topic is the id of a run or a twin.
/** A standing scenario may need solving. */
export const STANDING_TOPIC = "standing";
/** A run that is under way may have been cancelled or deleted. */
export const STOP_TOPIC = "stop";

/** Delivered when the transaction commits. */
export async function announce(tx: Transaction, ...topics: string[]): Promise<void> {
  await tx.$executeRaw`SELECT pg_notify(${CHANNEL}, topic) FROM unnest(${topics}::text[]) topic`;
}

export class Notifications {
  private readonly watchers = new Map<string, Set<() => void>>();
  private client?: pg.Client;
  private reconnection?: NodeJS.Timeout;
  private poll?: NodeJS.Timeout;
  closed = false;

  constructor(
    private readonly url: string,
    private readonly logger: Logger,
  ) {}

  /** Calls `wake` whenever the topic may have news. Returns the means to stop. */
  watch(topic: string, wake: () => void): () => void {
    if (!this.poll && !this.closed) {
      this.poll = setInterval(() => this.wakeAll(), POLL_MS);
      void this.listen();
    }
    const watchers = this.watchers.get(topic) ?? new Set();
    this.watchers.set(topic, watchers.add(wake));
    return () => {
      if (watchers.delete(wake) && watchers.size === 0) this.watchers.delete(topic);
    };
  }

  get watcherCount(): number {
    return [...this.watchers.values()].reduce((sum, { size }) => sum + size, 0);
  }

  async close(): Promise<void> {
    this.closed = true;
    clearInterval(this.poll);
    clearTimeout(this.reconnection);
    this.wakeAll();
    await this.client?.end();
  }

  private wakeAll(): void {
    for (const topic of [...this.watchers.keys()]) this.wake(topic);
  }

  private wake(topic: string): void {
    for (const wake of [...(this.watchers.get(topic) ?? [])]) wake();
  }

  private async listen(): Promise<void> {
    const client = new pg.Client(connectionConfig(this.url, "voltlane listener"));
    const onLoss = (error: unknown): void => {
      if (this.closed || this.client !== client) return;
      this.logger.debug({ reason: String(error) }, "Lost the connection that listens for events");
      this.client = undefined;
      void client.end();
      this.reconnection = setTimeout(() => void this.listen(), RECONNECT_MS);
    };
    this.client = client.on("error", onLoss).on("notification", ({ payload }) => this.wake(payload ?? ""));
    try {
      await client.connect();
      await client.query(`LISTEN ${CHANNEL}`);
      this.wakeAll();
    } catch (error) {
      onLoss(error);
    }
  }
}
