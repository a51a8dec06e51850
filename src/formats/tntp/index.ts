// TNTP, the format of the Transportation Networks for Research collection: a network, its trips and its nodes.
import { listSome } from "../../twin/index.js";
import { baseName } from "../options.js";
import { type ImportNote, type ImportOptions, type OpenFile, type Reader, refuse, type TwinPart } from "../reader.js";
import { TntpDocument } from "./document.js";
import { readNetwork } from "./network.js";
import { locateNodes } from "./nodes.js";
import { readTrips } from "./trips.js";

type Kind = "flows" | "network" | "trips" | "nodes";

/** In order: a flow file may repeat its network's metadata, and a network states its number of zones too. */
const SIGNS: [Kind, RegExp][] = [
  ["flows", /^[~ \t]*(from|tail)[ \t]+(to|head)[ \t:]+volume[ \t]+(capacity[ \t]+)?cost\b/im],
  ["network", /^[ \t]*<(number of links|number of nodes|first thru node)>/im],
  ["trips", /^[ \t]*<(total od flow|number of zones)>/im],
  ["nodes", /^[~ \t]*node(_?id)?[ \t]+x[ \t]+y[ \t]*;/im],
];

function kindOf({ head, name }: OpenFile): Kind | undefined {
  const kind = SIGNS.find(([, sign]) => sign.test(head))?.[0];
  // Without its heading or semicolons a node file is three bare columns, and only its name tells what they are.
  return kind ?? (/nodes?\.tntp$/i.test(name) ? "nodes" : undefined);
}

const FLOWS_ARE_RESULTS = "A TNTP flow file holds the result of an assignment, and is not an input.";

function readTripsAlone(file: OpenFile): TwinPart {
  const notes: ImportNote[] = [];
  return { file: file.name, roads: { nodes: [], links: [], trips: readTrips(new TntpDocument(file), notes) }, notes };
}

function read(files: OpenFile[], options: ImportOptions): TwinPart[] {
  const ofKind = (kind: Kind): OpenFile[] => files.filter((file) => kindOf(file) === kind);
  const skipped = ofKind("flows").map(({ name }) => ({
    kind: "SKIPPED" as const,
    file: name,
    message: FLOWS_ARE_RESULTS,
  }));
  const networks = ofKind("network");
  if (networks.length === 0) {
    const stray = files.find((file) => kindOf(file) !== "trips");
    if (!stray) return files.map(readTripsAlone);
    const fault = kindOf(stray) === "flows" ? FLOWS_ARE_RESULTS : "This TNTP file holds no links.";
    refuse({ file: stray.name }, "MISSING_VALUE", fault, "Import the network file (usually *_net.tntp) as well.");
  }
  if (networks.length > 1) {
    const fault = `There are several TNTP networks: ${listSome(networks.map(({ name }) => name))}.`;
    refuse({ file: networks[1].name }, "AMBIGUOUS", fault, "Import one at a time.");
  }

  const network = readNetwork(new TntpDocument(networks[0]), options);
  for (const file of ofKind("nodes")) locateNodes(new TntpDocument(file), network);
  const trips = ofKind("trips").flatMap((file) => readTrips(new TntpDocument(file), network.notes, network.nodes));
  const roads = { nodes: [...network.nodes.values()], links: network.links, trips };
  // The options and notes about coordinates go by the part's file.
  const { name: file } = ofKind("nodes")[0] ?? networks[0];
  const name = baseName(networks[0].name).replace(/([_-]net)?(\.\w+)?$/i, "");
  return [{ file, name, sources: network.sources, roads, notes: [...network.notes, ...skipped] }];
}

export const tntpReader = {
  format: "TNTP",
  recognizes: (file: OpenFile): boolean => kindOf(file) !== undefined,
  read,
} satisfies Reader;
