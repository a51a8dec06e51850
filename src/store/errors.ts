import { quote } from "../twin/index.js";

export type RefusalCode = "NOT_FOUND" | "STALE_REVISION" | "CONFLICT" | "QUEUE_FULL";

/** A well-formed request that the state of the database rules out. Its message may be shown to any client. */
export class Refusal extends Error {
  override readonly name = "Refusal";

  constructor(
    readonly code: RefusalCode,
    /** The argument concerned, such as `twinId`. */
    readonly path: string,
    message: string,
  ) {
    super(message);
  }
}

export function notFound(thing: string, path: string, id: string): Refusal {
  return new Refusal("NOT_FOUND", path, `There is no ${thing} ${quote(id)}. Check the id; it may have been deleted.`);
}

/** The codes and messages of an error and of those it wraps, since Prisma nests what the driver throws. */
function signs(error: unknown, depth = 0): string[] {
  if (typeof error !== "object" || error === null || depth > 5) return [];
  const { code, originalCode, kind, message, cause, meta, driverAdapterError } = error as Record<string, unknown>;
  return [
    ...[code, originalCode, kind, message].filter((sign) => typeof sign === "string"),
    ...[cause, meta, driverAdapterError].flatMap((inner) => signs(inner, depth + 1)),
  ];
}

const AWAY = [
  // The socket's codes, then PostgreSQL's.
  /^E(CONN\w+|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|NOTFOUND|AI_AGAIN)$/,
  /^(08\w{3}|57P0[1-3]|53300|25P03)$/,
  // Prisma's codes for model queries and transactions, and its adapter's for raw ones.
  /^P(10(01|02|08|17)|20(24|28|37))$/,
  /^(DatabaseNotReachable|ConnectionClosed|SocketTimeout|TooManyConnections)$/,
  // The driver has only words.
  /^(Connection terminated|Client .* is not queryable|timeout exceeded when trying to connect)/,
];

/** True when the database is away or dropped the connection, so that the same work may succeed later. */
export function isTransient(error: unknown): boolean {
  return signs(error).some((sign) => AWAY.some((pattern) => pattern.test(sign)));
}

export function isDeadlock(error: unknown): boolean {
  return signs(error).some((sign) => sign === "40P01" || sign === "P2034");
}
