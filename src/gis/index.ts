import type { Router } from "express";
import type { Store } from "../store/index.js";
import { datasetRouter } from "./router.js";
import { storedDatasets } from "./stored-datasets.js";

export { type BoundingBox, boundingBoxProblems, intersectsBox, twinBounds } from "./bounding-box.js";
export { type Geometry, type LineString, locate, type Locator, type Point } from "./geometry.js";

/** Features, tiles and downloads under `/twins/:id` and `/runs/:id`. Mount it behind the access checks. */
export function gisRouter(store: Store): Router {
  return datasetRouter(storedDatasets(store));
}
