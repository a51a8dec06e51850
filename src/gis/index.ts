export { type BoundingBox, boundingBoxProblems, intersectsBox, twinBounds } from "./bounding-box.js";
export { type Geometry, type LineString, locate, type Locator, type Point } from "./geometry.js";
