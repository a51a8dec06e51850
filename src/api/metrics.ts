// Prometheus metrics: this server's requests and sockets, the shared queue, and Node's own.
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from "prom-client";
import { queueFigures } from "../jobs/index.js";
import type { Store } from "../store/index.js";

/** Node's collectors cannot be stopped, so all servers of a process share one set. */
let processRegistry: Registry | undefined;

export class Metrics {
  readonly contentType = Registry.PROMETHEUS_CONTENT_TYPE;
  private readonly registry = new Registry();
  private readonly registers = [this.registry];

  readonly requestSeconds = new Histogram({
    name: "voltlane_http_request_duration_seconds",
    help: "Time to answer an HTTP request.",
    labelNames: ["route", "status"],
    buckets: [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60],
    registers: this.registers,
  });
  readonly operations = this.counter(
    "graphql_operations_total",
    "GraphQL operations that were run.",
    "type",
    "transport",
  );
  readonly errors = this.counter("errors_total", "Errors that were sent to clients.", "code");
  readonly events = this.counter("subscription_events_total", "Events that were sent to subscribers.");
  readonly sockets = this.gauge("websockets", "Open WebSockets.");
  readonly subscriptions = this.gauge("subscriptions", "Operations under way on WebSockets.");
  private readonly databaseUp = this.gauge("database_up", "1 if the database answers, else 0.");
  private readonly runs = this.gauge("runs", "Runs in the database, the same from every server.", "kind", "state");
  private readonly oldestQueued = this.gauge("oldest_queued_run_seconds", "How long the oldest queued run has waited.");

  constructor(private readonly store: Store) {
    if (!processRegistry) collectDefaultMetrics({ register: (processRegistry = new Registry()) });
  }

  async text(): Promise<string> {
    const figures = (await this.store.ping()) ? await queueFigures(this.store) : undefined;
    this.databaseUp.set(figures ? 1 : 0);
    this.runs.reset();
    for (const { kind, state, count } of figures?.runs ?? []) this.runs.set({ kind, state }, count);
    this.oldestQueued.set(figures ? (figures.oldestQueuedSeconds ?? 0) : NaN);
    return `${await this.registry.metrics()}\n${await processRegistry?.metrics()}`;
  }

  private counter(name: string, help: string, ...labelNames: string[]): Counter {
    return new Counter({ name: `voltlane_${name}`, help, labelNames, registers: this.registers });
  }

  private gauge(name: string, help: string, ...labelNames: string[]): Gauge {
    return new Gauge({ name: `voltlane_${name}`, help, labelNames, registers: this.registers });
  }
}
