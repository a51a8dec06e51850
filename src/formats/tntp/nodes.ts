// A TNTP node file: a heading, then `node x y` rows in a coordinate system that the file does not name.
import type { TntpDocument } from "./document.js";
import type { Network } from "./network.js";

const COLUMNS = ["node", "x", "y"];

export function locateNodes(document: TntpDocument, { nodes, notes }: Network): void {
  let located = 0;
  let unused = 0;
  for (const [at, row] of document.rows.entries()) {
    if (at === 0 && /^node/i.test(row.text)) continue;
    const cells = document.cells(row, COLUMNS);
    const node = nodes.get(document.nodeId(cells[0], "The node", row.line));
    if (!node) {
      unused++;
      continue;
    }
    if (node.location)
      document.fail("DUPLICATE_ID", row.line, `Node ${node.id} has coordinates already.`, "Keep one row for it.");
    node.location = [document.number(cells[1], "X", row.line), document.number(cells[2], "Y", row.line)];
    located++;
  }
  if (located === 0)
    document.fail(
      "MISSING_VALUE",
      undefined,
      "The file places none of the network's nodes.",
      "Give the node file that belongs to the network, or none.",
    );
  const file = document.name;
  notes.push({ kind: "READ", file, message: `Coordinates for ${located} of ${nodes.size} road nodes.` });
  if (unused > 0) notes.push({ kind: "SKIPPED", file, message: `${unused} nodes that no link touches.` });
}
