// What a server is made of, and what each resolver is given.
import type { Store } from "../store/index.js";
import type { Caller } from "./access/callers.js";
import type { Importer } from "./imports/importer.js";
import type { Budget } from "./limits/budget.js";
import type { Limits } from "./limits/settings.js";
import type { FollowedRuns } from "./streams/followed-runs.js";

export interface BaseMap {
  /** A template of raster tiles for the dashboard, with `{z}`, `{x}` and `{y}`. None by default. */
  baseMapUrl?: string;
  /** The credit that the dashboard shows for them. */
  baseMapAttribution?: string;
}

export interface Services extends BaseMap {
  store: Store;
  limits: Limits;
  importer: Importer;
  followedRuns: FollowedRuns;
}

/** One for each operation. */
export interface Context extends Services {
  caller: Caller;
  budget: Budget;
}
