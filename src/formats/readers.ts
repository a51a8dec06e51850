// The formats of whole networks, in the order in which they are tried. What none of them takes may be a table.
import { caseFileReader } from "./case-file.js";
import { gmnsReader } from "./gmns/index.js";
import { matpowerReader } from "./matpower/index.js";
import { osmReader } from "./osm/index.js";
import { pandapowerReader } from "./pandapower/index.js";
import type { Reader } from "./reader.js";
import { tntpReader } from "./tntp/index.js";

export const READERS: readonly Reader[] = [
  osmReader,
  matpowerReader,
  pandapowerReader,
  tntpReader,
  gmnsReader,
  caseFileReader,
];
