// Keeps other web sites out. A page in the user's browser can reach a server on loopback, directly or by pointing its
// own name at 127.0.0.1; the Origin header gives the first away, and the Host header the second.
import type { IncomingHttpHeaders } from "node:http";
import { isIPv4 } from "node:net";
import { InputError, quote } from "../../twin/index.js";
import { refusal } from "../errors.js";

export interface OriginOptions {
  /** Other sites whose pages may call the server, such as `https://maps.example.com`. None by default. */
  allowedOrigins?: readonly string[];
  /** Names by which the server may be called, beside loopback's. On other addresses, any name by default. */
  allowedHosts?: readonly string[];
}

export function isLoopback(host: string): boolean {
  return ["localhost", "::1", "[::1]"].includes(host.toLowerCase()) || (isIPv4(host) && host.startsWith("127."));
}

function parseUrl(text: string): URL | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/` && !text.includes("*")
    ? url
    : undefined;
}

function parseSetting(path: keyof OriginOptions, text: string, url: string, example: string): URL {
  const parsed = parseUrl(url);
  if (parsed) return parsed;
  const cure = `Give each one in full, such as ${example}, with no path or wildcard.`;
  throw new InputError([{ code: "INVALID_VALUE", path, fault: `${quote(text)} is not allowed here.`, cure }]);
}

export class Origins {
  readonly allowed: string[];
  private readonly hosts?: string[];

  constructor(listensOn: string, { allowedOrigins = [], allowedHosts = [] }: OriginOptions) {
    this.allowed = allowedOrigins.map(
      (text) => parseSetting("allowedOrigins", text, text, "https://example.com").origin,
    );
    if (isLoopback(listensOn) || allowedHosts.length > 0)
      this.hosts = allowedHosts.map(
        (text) => parseSetting("allowedHosts", text, `http://${text}`, "example.com").hostname,
      );
  }

  /** Throws unless the request comes from this site, an allowed one, or no browser. */
  check({ host = "", origin }: IncomingHttpHeaders): void {
    const name = parseUrl(`http://${host}`)?.hostname;
    if (name === undefined || (this.hosts && !isLoopback(name) && !this.hosts.includes(name)))
      throw refusal("FORBIDDEN", `The host ${quote(host)} is not allowed. Add it to VOLTLANE_ALLOWED_HOSTS.`);
    if (origin === undefined || this.allowed.includes(origin)) return;
    const page = parseUrl(origin);
    if (!page || page.origin !== parseUrl(`${page.protocol}//${host}`)?.origin)
      throw refusal("FORBIDDEN", `The origin ${quote(origin)} is not allowed. Add it to VOLTLANE_ALLOWED_ORIGINS.`);
  }
}
