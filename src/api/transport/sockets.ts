// The life of WebSockets: who may open one, and the watch that closes those whose client or key is gone.
import { type IncomingMessage, type Server, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import { CloseCode, handleProtocols } from "graphql-ws";
import { type WebSocket, WebSocketServer } from "ws";
import type { Caller } from "../access/callers.js";
import { httpStatusOf, refusal } from "../errors.js";
import type { Gateway } from "./gateway.js";
import { createProtocol, type Peer } from "./graphql-socket.js";
import { refusalHeaders } from "./http.js";

export interface SocketOptions {
  /** A client that does not answer a ping within this time is dropped; 15 s by default. */
  pingMs?: number;
}

const KEY_CHECK_MS = 1000;
/** All that a client may send before it is admitted. */
const GREETING_BYTES = 64 * 1024;
const UNSENT_BYTES = 16 * 1024;
const GOING_AWAY = 1001;
const TRY_AGAIN_LATER = 1013;

interface Client extends Peer {
  socket: WebSocket;
  caller?: Caller;
  answeredPing: boolean;
}

/**
 * Messages of one tick leave in one write. Beyond a few kilobytes it waits until they have left, which is what holds a
 * subscription back for a slow client.
 */
function send(socket: WebSocket, stream: Duplex, data: string): Promise<void> {
  if (!stream.writableCorked) {
    stream.cork();
    process.nextTick(() => stream.uncork());
  }
  return new Promise((resolve) => {
    socket.send(data, () => resolve());
    if (socket.bufferedAmount < UNSENT_BYTES) resolve();
  });
}

export class Sockets {
  private readonly server: WebSocketServer;
  private readonly protocol: ReturnType<typeof createProtocol>;
  private readonly clients = new Set<Client>();
  private readonly timers: NodeJS.Timeout[];
  private checkingKeys = false;

  constructor(
    http: Server,
    private readonly gateway: Gateway,
    { pingMs = 15_000 }: SocketOptions,
  ) {
    const maxPayload = Math.min(gateway.services.limits.maxBodyBytes, 2 ** 31 - 1);
    this.server = new WebSocketServer({
      noServer: true,
      clientTracking: false,
      maxPayload,
      handleProtocols,
      allowSynchronousEvents: false,
    });
    this.protocol = createProtocol(gateway);
    http.on("upgrade", (request, stream, head) => void this.upgrade(request, stream, head));
    this.timers = [setInterval(() => this.ping(), pingMs), setInterval(() => void this.checkKeys(), KEY_CHECK_MS)];
  }

  /** Clients of graphql-ws connect again after this close code, and so reach another server or the restarted one. */
  close(): void {
    this.timers.forEach(clearInterval);
    this.server.close();
    for (const { socket } of this.clients) socket.close(GOING_AWAY, "The server is stopping.");
  }

  terminate(): void {
    for (const { socket } of this.clients) socket.terminate();
  }

  private async upgrade(request: IncomingMessage, stream: Duplex, head: Buffer): Promise<void> {
    stream.on("error", () => stream.destroy());
    try {
      this.gateway.origins.check(request.headers);
      if (!/^\/graphql\/?(\?|$)/.test(request.url ?? "")) throw refusal("NOT_FOUND", "WebSockets connect to /graphql.");
      await this.gateway.callers.count(this.gateway.addressOf(request));
      this.server.handleUpgrade(request, stream, head, (socket) => this.open(socket, request, stream));
    } catch (error) {
      const shown = this.gateway.present(error);
      const status = httpStatusOf(shown);
      const headers = Object.entries({
        ...refusalHeaders(shown),
        "Content-Type": "application/json",
        Connection: "close",
      });
      const lines = [`HTTP/1.1 ${status} ${STATUS_CODES[status]}`, ...headers.map((header) => header.join(": "))];
      stream.end(`${lines.join("\r\n")}\r\n\r\n${JSON.stringify({ errors: [shown] })}`, () => stream.destroy());
    }
  }

  private open(socket: WebSocket, request: IncomingMessage, stream: Duplex): void {
    const { logger, metrics } = this.gateway;
    const credentials = { authorization: request.headers.authorization, address: this.gateway.addressOf(request) };
    const client: Client = {
      socket,
      credentials,
      operations: new Map(),
      answeredPing: true,
      admit: () => this.admit(client),
    };
    let received = 0;
    stream.on("data", ({ length }: Buffer) => {
      if (!client.caller && (received += length) > GREETING_BYTES) socket.terminate();
    });
    const closed = this.protocol.opened(
      {
        protocol: socket.protocol,
        send: (data) => send(socket, stream, data),
        close: (code, reason) => socket.close(code, reason),
        onMessage: (handle) => socket.on("message", (data) => void this.receive(client, () => handle(String(data)))),
        onPing: () => this.answerPing(client),
      },
      client,
    );
    this.clients.add(client);
    metrics.sockets.inc();
    socket.on("pong", () => (client.answeredPing = true));
    socket.on("error", (error) =>
      logger.info({ address: credentials.address, reason: error.message }, "WebSocket refused"),
    );
    socket.once("close", (code, reason) => {
      this.clients.delete(client);
      metrics.sockets.dec();
      closed(code, String(reason)).catch((error) => this.gateway.present(error));
    });
  }

  private async receive({ socket }: Client, handle: () => Promise<void>): Promise<void> {
    try {
      if (socket.readyState === socket.OPEN) await handle();
    } catch (error) {
      this.fail(socket, error);
    }
  }

  /** Operations are counted as they are admitted; this counts the one other message that asks for an answer. */
  private async answerPing({ socket, caller, credentials }: Client): Promise<void> {
    await this.gateway.callers.count(caller?.id ?? credentials.address);
    socket.send('{"type":"pong"}');
  }

  private async admit(client: Client): Promise<boolean> {
    const { maxSockets } = this.gateway.services.limits;
    try {
      const caller = await this.gateway.callers.admit(client.credentials);
      const others = [...this.clients].filter((other) => other.caller?.id === caller.id);
      if (others.length >= maxSockets)
        throw refusal("TOO_MANY_SUBSCRIPTIONS", `This caller has ${maxSockets} open sockets (maxSockets).`);
      client.caller = caller;
      return true;
    } catch (error) {
      this.fail(client.socket, error);
      return false;
    }
  }

  /** The reason of a close frame has room for 123 bytes, so it is the error's code and first sentence. */
  private fail(socket: WebSocket, error: unknown): void {
    const shown = this.gateway.present(error);
    const status = httpStatusOf(shown);
    const code =
      status === 401
        ? CloseCode.Forbidden
        : status === 429 || status === 503
          ? TRY_AGAIN_LATER
          : CloseCode.InternalServerError;
    socket.close(
      code,
      `${shown.extensions?.code}: ${shown.message.split(/(?<=\.) /)[0]}`.replace(/[^ -~]/g, "?").slice(0, 123),
    );
  }

  private ping(): void {
    for (const client of this.clients) {
      if (client.answeredPing) client.socket.ping();
      else client.socket.terminate();
      client.answeredPing = false;
    }
  }

  /** Closes the sockets whose key was revoked, and those without a key once the first one is made. */
  private async checkKeys(): Promise<void> {
    if (this.checkingKeys) return;
    this.checkingKeys = true;
    const byCaller = new Map<string, Promise<boolean>>();
    const check = async ({ socket, caller, credentials }: Client): Promise<void> => {
      if (!caller) return;
      // While the database is away no event flows either, so the socket may stay until it is back.
      if (!byCaller.has(caller.id))
        byCaller.set(
          caller.id,
          this.gateway.callers.identify(credentials).then(Boolean, () => true),
        );
      if (!(await byCaller.get(caller.id)) && socket.readyState === socket.OPEN)
        this.fail(
          socket,
          refusal("UNAUTHENTICATED", caller.keyName ? "The API key was revoked." : "This server now needs an API key."),
        );
    };
    await Promise.all([...this.clients].map(check));
    this.checkingKeys = false;
  }
}
