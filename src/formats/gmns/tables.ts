// Which of GMNS's tables a file is, told from its headings.
import type { OpenFile } from "../reader.js";
import { hasColumns } from "../tables/csv.js";
import { DEMAND_HEADINGS } from "./demand.js";

export type GmnsKind = "links" | "nodes" | "config" | "geometry" | "demand" | "linkTypes" | "results" | "detail";

export interface Sign {
  kind: GmnsKind;
  headings: string[];
}

const signs = (kind: GmnsKind, ...choices: string[][]): Sign[] => choices.map((headings) => ({ kind, headings }));

/** In order: tables of detail repeat the headings of the links and nodes that they refine. */
const SIGNS: Sign[] = [
  ...signs("results", ["link_id", "matrix_ab"], ["link_id", "time_period", "volume"]),
  ...signs(
    "detail",
    ["lane_id", "lane_num"],
    ["mvmt_id", "ib_link_id"],
    ["segment_id", "start_lr"],
    ["segment_lane_id", "segment_id"],
    ["loc_id", "link_id"],
    ["link_tod_id", "link_id"],
    ["use_group", "uses"],
    ["use", "persons_per_vehicle"],
    ["zone_id", "boundary"],
    ["controller_id"],
    ["timing_plan_id"],
    ["timing_phase_id"],
  ),
  ...signs("links", ["link_id", "from_node_id", "to_node_id"], ["link_id", "from_node_", "to_node_id"]),
  ...signs("nodes", ["node_id", "x_coord", "y_coord"]),
  ...signs("config", ["long_length"], ["dataset_name", "crs"]),
  ...signs("geometry", ["geometry_id", "geometry"]),
  ...signs("demand", ...DEMAND_HEADINGS),
  ...signs("linkTypes", ["link_type", "lane_capacity"]),
];

export function signOf(file: OpenFile): Sign | undefined {
  return SIGNS.find(({ headings }) => hasColumns(file, headings));
}
