import { expect } from "@jest/globals";
import { InputError } from "../../src/twin/index.js";

/** A capacity is a whole number within the default gap below the optimum, and not above it. */
export function expectCapacity(capacity, optimum) {
  expect(Number.isInteger(capacity)).toBe(true);
  expect(capacity).toBeGreaterThanOrEqual(0.999 * optimum - 1);
  expect(capacity).toBeLessThanOrEqual(1.0002 * optimum);
}

/** The problems with which `call` refuses its input. */
export function problemsOf(call) {
  try {
    call();
  } catch (error) {
    if (error instanceof InputError) return error.problems;
    throw error;
  }
  throw new Error("The input was accepted.");
}
