// OpenStreetMap's XML, as the website, Overpass, osmium and JOSM write it. No entity is expanded or fetched.
import { SaxesParser } from "saxes";
import { quote } from "../../twin/index.js";
import { checkLimit, IMPORT_LIMITS } from "../limits.js";
import { type OpenFile, refuse, type Source } from "../reader.js";
import { DOWNLOAD_AGAIN, NO_TAGS, type Visitor, WAY_NODE_LIMIT } from "./elements.js";

type Attributes = Record<string, string | undefined>;

export function isOsmXml({ head }: OpenFile): boolean {
  return /^\s*</.test(head) && /<osm[\s>/]/.test(head);
}

/** Editors keep deleted elements in the file, and mark them. */
const isDeleted = ({ action, visible }: Attributes): boolean => action === "delete" || visible === "false";

export function scanXml(file: OpenFile, visitor: Visitor): void {
  const parser = new SaxesParser();
  const here = (): Source => ({ file: file.name, line: parser.line });
  const number = (attributes: Attributes, name: string): number => {
    const text = attributes[name] ?? "";
    if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
    return refuse(here(), "INVALID_VALUE", `The attribute ${name} is ${quote(text)}, not a number.`, DOWNLOAD_AGAIN);
  };
  const visitNode = (attributes: Attributes, id: string, nodeTags = NO_TAGS): void =>
    visitor.node?.(number(attributes, id), number(attributes, "lon"), number(attributes, "lat"), nodeTags);

  let depth = 0;
  let tags = new Map<string, string>();
  let nodes: number[] = [];

  parser.on("error", ({ message }) => {
    const reason = quote(message.replace(/^\d+:\d+: |\.$/g, ""));
    refuse(here(), "UNREADABLE_FILE", `The XML is damaged or cut short: ${reason}.`, DOWNLOAD_AGAIN);
  });
  parser.on("opentag", ({ name, attributes }) => {
    checkLimit(file.name, ++depth, IMPORT_LIMITS.nesting, "elements inside each other");
    if (depth === 2) {
      // Overpass reports a time-out in this way, after the part of the answer that it had.
      if (name === "remark")
        refuse(here(), "UNREADABLE_FILE", "The server ended this download with a remark.", DOWNLOAD_AGAIN);
      if (tags.size > 0) tags = new Map();
      nodes = [];
    } else if (depth === 3 && name === "tag") {
      tags.set(attributes.k ?? "", attributes.v ?? "");
      checkLimit(file.name, tags.size, IMPORT_LIMITS.columns, "tags on one element");
    } else if (depth === 3 && name === "nd") {
      checkLimit(file.name, nodes.push(number(attributes, "ref")), WAY_NODE_LIMIT, "nodes in one way");
      // Overpass's `out geom` places a way's nodes inside the way.
      if (attributes.lat !== undefined) visitNode(attributes, "ref");
    }
  });
  parser.on("closetag", ({ name, attributes }) => {
    if (depth-- !== 2 || isDeleted(attributes)) return;
    if (name === "node") visitNode(attributes, "id", tags);
    else if (name === "way") visitor.way?.(number(attributes, "id"), nodes, tags);
    else if (name === "relation") visitor.relation?.(tags);
  });
  parser.write(file.text().trimStart()).close();
}
