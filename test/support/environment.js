// Jest's sandbox sends every use of a global through an interceptor, which slows numerical code by a third.
// Declaring the common ones in the sandbox's own scope lets the engine find them directly.
import { runInContext } from "node:vm";
import { TestEnvironment } from "jest-environment-node";

export default class extends TestEnvironment {
  async setup() {
    await super.setup();
    runInContext(
      "const { Math, Number, Array, Map, Set, Float64Array, Int32Array, Uint8Array } = globalThis;",
      this.getVmContext(),
    );
  }
}
