import { expect, test } from "@jest/globals";
import { SymmetricSystem } from "../../src/capacity/interior/ldl.js";
import { apparentSlope, endPower } from "../../src/capacity/problem/converter.js";
import { seededRandom } from "../support/random-grid.js";

test.each([1, 2, 3, 4, 5])(
  "a random quasi-definite system gives back the vector that made its right side (seed %i)",
  (seed) => {
    const random = seededRandom(seed);
    const [size, positive] = [120, 80];
    const dense = Array.from({ length: size }, () => Array(size).fill(0));
    for (let entries = 0; entries < 150 * seed; entries++) {
      const [a, b] = [Math.floor(size * random()), Math.floor(positive * random())];
      if (a !== b) dense[a][b] = dense[b][a] = random() - 0.5;
    }
    dense.forEach(
      (row, at) => (row[at] = at < positive ? 1 + row.reduce((sum, value) => sum + Math.abs(value), 0) : -1e-6),
    );
    const neighbours = dense.map((row, at) => [...row.keys()].filter((other) => other !== at && row[other] !== 0));
    const system = new SymmetricSystem(neighbours, { firstWeak: positive, separators: new Set([3, 50]) });
    dense.forEach((row, a) => row.forEach((value, b) => value !== 0 && (system.values[system.place(a, b)] = value)));

    const known = dense.map(() => random());
    const vector = Float64Array.from(dense, (row) => row.reduce((sum, value, at) => sum + value * known[at], 0));
    system.factor();
    system.solve(vector, true);
    known.forEach((value, at) => expect(vector[at]).toBeCloseTo(value, 7));
  },
);

test("an SOP's ends obey Eq. 8 for any set-point, and their slopes are those of finite differences", () => {
  const random = seededRandom(9);
  for (let trial = 0; trial < 50; trial++) {
    const sop: any = { lossFactor: 0.2 * random() };
    const point: any = { transferKw: random() - 0.5, reactiveKvar: [random() - 0.5, random() - 0.5] };
    const [from, to] = [0, 1].map((end) => endPower(sop, point, end));
    const apparent = ({ activeKw, reactiveKvar }) => Math.hypot(activeKw, reactiveKvar);
    expect(from.activeKw + to.activeKw + sop.lossFactor * (apparent(from) + apparent(to))).toBeCloseTo(0, 14);
    const moved = endPower(sop, { ...point, transferKw: point.transferKw + 1e-8 }, 0);
    expect(apparentSlope(sop, point, 0)[0]).toBeCloseTo((moved.apparentKva - from.apparentKva) / 1e-8, 5);
  }
});
