// The library: everything from the case to the studies. It touches no file, database or socket.
export * from "./twin/index.js";
