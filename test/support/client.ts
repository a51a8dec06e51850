// A client of a running server, over HTTP and over real graphql-ws sockets.
import { type Client, createClient } from "graphql-ws";
import WebSocket from "ws";

export interface Answer {
  data?: any;
  errors?: any[];
}

const capitalize = (name: string) => name[0].toUpperCase() + name.slice(1);

export function clientOf(url: string, key?: string) {
  const headers: Record<string, string> = key === undefined ? {} : { authorization: `Bearer ${key}` };
  const sockets: Client[] = [];

  /** The answer as it came, with its HTTP status. */
  async function post(query: string, variables?: object) {
    const response = await fetch(`${url}/graphql`, {
      method: "POST",
      headers: { "content-type": "application/json", ...headers },
      body: JSON.stringify({ query, variables }),
    });
    return { status: response.status, headers: response.headers, ...((await response.json()) as Answer) };
  }

  function dataOf({ data, errors }: Answer) {
    if (errors) throw new Error(JSON.stringify(errors));
    return data;
  }

  /** A socket of its own. It is opened by its first operation, and does not reconnect unless asked to. */
  function connect(options = {}) {
    const socket = createClient({
      url: `${url.replace("http", "ws")}/graphql`,
      webSocketImpl: WebSocket,
      connectionParams: headers,
      retryAttempts: 0,
      ...options,
    });
    sockets.push(socket);
    return socket;
  }

  /** The events of a subscription, each without the root field around it. */
  async function* subscribe(query: string, variables?: Record<string, unknown>, socket = connect()) {
    for await (const answer of socket.iterate({ query, variables }))
      yield Object.values<any>(dataOf(answer as Answer))[0];
  }

  async function collect(query: string, variables?: Record<string, unknown>) {
    const events: any[] = [];
    for await (const event of subscribe(query, variables)) events.push(event);
    return events;
  }

  const query = async (text: string, variables?: object) => dataOf(await post(text, variables));

  /** A mutation's payload: `selection` and the errors. */
  async function attempt(name: string, input: object, selection = "") {
    const errors = "errors { code path message file line }";
    const text = `mutation ($input: ${capitalize(name)}Input!) { ${name}(input: $input) { ${selection} ${errors} } }`;
    return (await query(text, { input }))[name];
  }

  return {
    post,
    query,
    attempt,
    connect,
    subscribe,
    collect,

    /** As `attempt`, but throws if the payload has errors. */
    async mutate(name: string, input: object, selection?: string) {
      const payload = await attempt(name, input, selection);
      if (payload.errors.length > 0) throw new Error(payload.errors.map(({ message }: Error) => message).join("\n"));
      return payload;
    },

    /** Waits for a run to end, and throws unless it succeeded. */
    async finished(runId: string) {
      const text = "subscription ($runId: ID!) { solveProgress(runId: $runId) { state failure { message } } }";
      const { state, failure } = (await collect(text, { runId })).at(-1);
      if (state !== "SUCCEEDED") throw new Error(`The run is ${state}. ${failure?.message ?? ""}`);
    },

    /** The first answer to an operation over a socket. A socket that is closed instead gives its `closeCode`. */
    async overSocket(
      text: string,
      variables?: Record<string, unknown>,
      socket = connect(),
    ): Promise<Answer & { closeCode?: number }> {
      try {
        for await (const answer of socket.iterate({ query: text, variables })) return answer as Answer;
        return {};
      } catch (error: any) {
        if (Array.isArray(error)) return { errors: error };
        return { closeCode: error.code, errors: [{ message: error.reason ?? error.message }] };
      }
    },

    disconnect: () => Promise.allSettled(sockets.map((socket) => socket.dispose())),
  };
}
