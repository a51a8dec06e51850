// Relay connections, paged forward. A cursor holds a position in a list, or the sequence number of a record.
import { type ClassType, Int } from "type-graphql";
import { InputError } from "../../twin/index.js";
import type { Context } from "../context.js";
import { pageSize } from "../limits/settings.js";
import { argumentsType, type FieldsOf, objectType, optional, required } from "./declare.js";

export interface PageArguments {
  first?: number;
  after?: string;
}

interface PageInfo {
  hasNextPage: boolean;
  hasPreviousPage: boolean;
  startCursor?: string;
  endCursor?: string;
}

export interface Connection<Node> {
  nodes: Node[];
  edges: { node: Node; cursor: string }[];
  pageInfo: PageInfo;
  totalCount: () => number | Promise<number>;
}

export const PAGE_ARGUMENTS: FieldsOf<PageArguments, unknown> = {
  first: optional(Int, "The most items to give: 100 by default, and at most the server's maxPageSize."),
  after: optional(String, "Gives the items after this cursor."),
};

export const PageArgumentsType = argumentsType<PageArguments>(() => PAGE_ARGUMENTS);

const PageInfoType = objectType<PageInfo>("PageInfo", "Where a page lies in its list.", () => ({
  hasNextPage: required(Boolean, "Whether more items follow."),
  hasPreviousPage: required(Boolean, "Whether the page starts after a cursor."),
  startCursor: optional(String, "The cursor of the first item; null on an empty page."),
  endCursor: optional(String, "The cursor of the last item: pass it as `after` to get the next page."),
}));

export function connectionType(name: string, Node: ClassType): ClassType {
  const Edge = objectType(`${name}Edge`, `One ${name} with its place in the list.`, () => ({
    node: required(Node, "The item."),
    cursor: required(String, "Pass it as `after` to get the items that follow."),
  }));
  return objectType<Connection<unknown>>(`${name}Connection`, `A page of ${name} items.`, () => ({
    nodes: required([Node], "The items."),
    edges: required([Edge], "The items with their cursors."),
    pageInfo: required(PageInfoType, "Whether there is more, and where it starts."),
    totalCount: required(Int, "The number of items on all pages together.", (page) => page.totalCount()),
  }));
}

const encode = (position: number): string => Buffer.from(`after ${position}`).toString("base64url");

function decode(cursor: string | undefined): number | undefined {
  if (cursor === undefined) return undefined;
  const position = Number(/^after (\d{1,10})$/.exec(Buffer.from(cursor, "base64url").toString())?.[1]);
  if (position < 2 ** 31) return position;
  const cure = "Give a page's endCursor, or leave `after` out.";
  throw new InputError([{ code: "INVALID_VALUE", path: "after", fault: "This is not a cursor.", cure }]);
}

function connect<Node>(
  nodes: Node[],
  positionOf: (node: Node, at: number) => number,
  ends: Pick<PageInfo, "hasNextPage" | "hasPreviousPage">,
  totalCount: Connection<Node>["totalCount"],
): Connection<Node> {
  const edges = nodes.map((node, at) => ({ node, cursor: encode(positionOf(node, at)) }));
  const pageInfo = { ...ends, startCursor: edges[0]?.cursor, endCursor: edges.at(-1)?.cursor };
  return { nodes, edges, pageInfo, totalCount };
}

/** A page of a list in memory. */
export function pageOf<Node>(
  list: readonly Node[],
  { first, after }: PageArguments,
  context: Context,
): Connection<Node> {
  const start = (decode(after) ?? -1) + 1;
  const end = start + pageSize(first, context.limits);
  const ends = { hasNextPage: end < list.length, hasPreviousPage: start > 0 };
  return connect(
    list.slice(start, end),
    (_, at) => start + at,
    ends,
    () => list.length,
  );
}

/** A page of stored records. */
export async function pageOfRecords<Node extends { sequence: number }>(
  list: (page: { limit: number; after?: number }) => Promise<Node[]>,
  count: () => Promise<number>,
  { first, after }: PageArguments,
  context: Context,
): Promise<Connection<Node>> {
  const size = pageSize(first, context.limits);
  const records = await list({ limit: size + 1, after: decode(after) });
  const ends = { hasNextPage: records.length > size, hasPreviousPage: after !== undefined };
  return connect(records.slice(0, size), (record) => record.sequence, ends, count);
}

/** The items whose values are among those wanted. A key with no list of values keeps all. */
export function keep<Item>(
  list: readonly Item[],
  wanted: { [Key in keyof Item]?: readonly Item[Key][] },
  { budget }: Context,
): readonly Item[] {
  return (Object.keys(wanted) as (keyof Item)[]).reduce((kept, key) => {
    const values = wanted[key];
    if (!values) return kept;
    if (!budget.spendOnRows(kept.length + values.length)) return [];
    const allowed = new Set<unknown>(values);
    return kept.filter((item) => allowed.has(item[key]));
  }, list);
}
