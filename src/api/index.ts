export { DEFAULT_LIMITS, type Limits } from "./limits/settings.js";
export { type RunningServer, type ServerOptions, startServer } from "./server.js";
