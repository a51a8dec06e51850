export * from "./case.js";
export * from "./problems.js";
export * from "./scenario.js";
export * from "./schema.js";
export * from "./time.js";
export { checkShape } from "./shape.js";
export { nearestName } from "./suggest.js";
export { entry, type Location } from "./values.js";
