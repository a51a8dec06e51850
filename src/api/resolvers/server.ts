// What a client needs to know about the server that it talks to.
import { readFileSync } from "node:fs";
import { Authorized, Ctx, Float, Query, Resolver } from "type-graphql";
import type { Role } from "../../store/index.js";
import type { BaseMap, Context } from "../context.js";
import type { Limits } from "../limits/settings.js";
import { packageFile } from "../package-files.js";
import { enumType, objectType, optional, required } from "../types/declare.js";

const RoleEnum = enumType<Role>("Role", "What a key may do. Each role may do all that those before it may.", {
  READ: "Query and subscribe, and read features, tiles and metrics.",
  PLAN: "Create, import and edit twins, save scenarios, and start and cancel runs.",
  ADMIN: "Delete twins.",
});

const LimitsType = objectType<Limits>("ServerLimits", "What a caller may ask of this server.", () => ({
  maxBodyBytes: required(Float, "The size of an HTTP body or a WebSocket message, in bytes."),
  maxTokens: required(Float, "The number of names, values and punctuation marks in an operation's text."),
  maxFields: required(Float, "The number of fields in an operation, with its fragments written out."),
  maxDepth: required(Float, "The number of fields nested in one another."),
  maxCost: required(Float, "The number of values in one answer or event."),
  maxPageSize: required(Float, "The number of items on a page."),
  maxSockets: required(Float, "The number of open WebSockets of one caller."),
  maxSubscriptions: required(Float, "The number of operations under way on one WebSocket."),
  maxQueuedRuns: required(Float, "The number of runs that wait for a worker."),
  maxImports: required(Float, "The number of imports under way."),
  maxImportSeconds: required(Float, "The time to read one import, in seconds."),
  maxImportMegabytes: required(Float, "The memory to read one import, in megabytes."),
  maxRequestsPerMinute: required(Float, "The number of requests of one caller a minute, over HTTP and WebSocket."),
}));

interface ServerInfo extends BaseMap {
  version: string;
  role: Role;
  keyName?: string;
  limits: Limits;
}

const ServerType = objectType<ServerInfo>("Server", "The server, as this caller meets it.", () => ({
  version: required(String, "The version of Voltlane."),
  role: required(RoleEnum, "The caller's role; ADMIN while no key is needed."),
  keyName: optional(String, "The name of the caller's key; null while no key is needed."),
  baseMapUrl: optional(String, "A template of raster tiles to draw under maps, with {z}, {x} and {y}."),
  baseMapAttribution: optional(String, "The credit to show with those tiles."),
  limits: required(LimitsType, "What a caller may ask."),
}));

const { version } = JSON.parse(readFileSync(packageFile("package.json"), "utf8")) as { version: string };

@Resolver()
export class ServerResolver {
  @Authorized("READ")
  @Query(() => ServerType, { description: "The server's version and limits, and the caller's role." })
  server(@Ctx() { caller: { role, keyName }, baseMapUrl, baseMapAttribution, limits }: Context): ServerInfo {
    return { version, role, keyName, baseMapUrl, baseMapAttribution, limits };
  }
}
