// Queries and mutations over HTTP, and subscriptions over one WebSocket.
import { createClient } from "graphql-ws";
import { ApiError, authorization, request, serverUrl } from "./http.js";
import { type OperationName, OPERATIONS } from "./operations.js";
import type { Problem } from "./types.js";

const RETRY_MS = 2000;

export async function query<Data>(name: OperationName, variables?: object, signal?: AbortSignal): Promise<Data> {
  const response = await request("graphql", {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ query: OPERATIONS[name], variables }),
    signal,
  });
  const { data, errors }: { data: Data; errors?: Problem[] } = await response.json();
  throwIfAny(errors);
  return data;
}

export async function mutate<Payload>(name: OperationName, input: object): Promise<Payload> {
  const { payload } = await query<{ payload: Payload & { errors: Problem[] } }>(name, { input });
  throwIfAny(payload.errors);
  return payload;
}

function throwIfAny(errors: Problem[] = []): void {
  if (errors.length > 0) throw new ApiError(errors.map(({ message }) => message));
}

export interface Page<Node> {
  nodes: Node[];
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
}

export async function allPages<Node>(load: (after: string | null) => Promise<Page<Node>>): Promise<Node[]> {
  let page = await load(null);
  const nodes = [...page.nodes];
  while (page.pageInfo.hasNextPage) nodes.push(...(page = await load(page.pageInfo.endCursor)).nodes);
  return nodes;
}

const socket = createClient({
  url: () => serverUrl("graphql").href.replace(/^http/, "ws"),
  connectionParams: () => authorization(),
  // `follow` connects again itself, since it must resume after the last event and not from the first.
  retryAttempts: 0,
  lazyCloseTimeout: 1000,
});

interface Listener<Event> {
  /** The number of the last event that is known already. */
  after?: number;
  onEvent(event: Event): void;
  /** The stream has ended, or has broken and is being resumed. Either way, what it reports on may have changed. */
  onBreak(): void;
}

/** Follows the numbered events of a run or a twin, each once, across lost connections. Returns the means to stop. */
export function follow<Event>(name: OperationName, id: string, listener: Listener<Event>): () => void {
  let { after } = listener;
  let stopped = false;
  let [timer, unsubscribe] = [0, (): void => {}];
  function subscribe(): void {
    unsubscribe = socket.subscribe<{ event: Event & { number: number } }>(
      { query: OPERATIONS[name], variables: { id, after } },
      {
        next({ data }) {
          if (!data || stopped) return;
          after = data.event.number;
          listener.onEvent(data.event);
        },
        error() {
          if (stopped) return;
          timer = window.setTimeout(() => {
            subscribe();
            listener.onBreak();
          }, RETRY_MS);
        },
        complete: () => stopped || listener.onBreak(),
      },
    );
  }
  subscribe();
  return () => {
    stopped = true;
    clearTimeout(timer);
    unsubscribe();
  };
}
