// Which revision of which twin a part of an answer is about. A field states it once, and any field below may then ask
// for that twin, to place an element on the map. The twin is loaded only if one does.
import type { GraphQLResolveInfo } from "graphql";
import { Refusal } from "../../store/index.js";
import type { Twin } from "../../twin/index.js";
import type { Context } from "../context.js";

type Path = GraphQLResolveInfo["path"];

export interface RevisionKey {
  twinId: string;
  revision: number;
}

interface Scope extends RevisionKey {
  twin?: Twin;
  loading?: Promise<Twin>;
}

const scopes = new WeakMap<Path, Scope>();

export function enterRevision({ twinId, revision }: RevisionKey, info: GraphQLResolveInfo): void {
  scopes.set(info.path, { twinId, revision });
}

function scopeAt(path: Path | undefined): Scope {
  if (!path) throw new Error("No field above this one has entered a revision.");
  return scopes.get(path) ?? scopeAt(path.prev);
}

async function load(scope: Scope, { store }: Context): Promise<Twin> {
  scope.twin = await store.twins.load(scope.twinId, scope.revision);
  if (scope.twin) return scope.twin;
  throw new Refusal("NOT_FOUND", "revision", `Revision ${scope.revision} was pruned, or its twin deleted.`);
}

/** Makes no promise once the twin is there, since it is called for each element of long lists. */
export function withTwin<Value>(
  context: Context,
  info: GraphQLResolveInfo,
  use: (twin: Twin) => Value,
): Value | Promise<Value> {
  const scope = scopeAt(info.path);
  if (scope.twin) return use(scope.twin);
  scope.loading ??= load(scope, context);
  return scope.loading.then(use);
}
