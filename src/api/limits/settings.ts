// What one caller may ask of a server. docs/access.md describes each limit.
import { InputError } from "../../twin/index.js";

export const DEFAULT_LIMITS = {
  /** One HTTP body or WebSocket message. */
  maxBodyBytes: 64 * 2 ** 20,
  /** Names, values and punctuation in the text of an operation. Variables do not count. */
  maxTokens: 20_000,
  /** Fields in an operation, with its fragments written out. */
  maxFields: 1000,
  maxDepth: 15,
  /** Values in one answer or event. */
  maxCost: 500_000,
  maxPageSize: 1000,
  /** Open WebSockets of one caller. */
  maxSockets: 1000,
  /** Operations under way on one WebSocket. */
  maxSubscriptions: 100,
  /** Runs waiting in the database, from all callers. */
  maxQueuedRuns: 1000,
  /** Imports that one server is reading or has yet to read. */
  maxImports: 8,
  maxImportSeconds: 300,
  maxImportMegabytes: 4096,
  /** Of one caller to one server: HTTP requests, and connections, operations and pings over WebSocket. */
  maxRequestsPerMinute: 20_000,
};

export type Limits = typeof DEFAULT_LIMITS;

const DEFAULT_PAGE_SIZE = 100;

export function pageSize(first: number | null | undefined, { maxPageSize }: Limits): number {
  const size = first ?? Math.min(DEFAULT_PAGE_SIZE, maxPageSize);
  if (size >= 0 && size <= maxPageSize) return size;
  throw new InputError([
    {
      code: size < 0 ? "INVALID_VALUE" : "TOO_LARGE",
      path: "first",
      fault: `A page cannot hold ${size} items.`,
      cure: `Ask for 0 to ${maxPageSize}, and get the rest with \`after\`.`,
    },
  ]);
}
