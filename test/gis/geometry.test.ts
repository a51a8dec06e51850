import { describe, expect, it } from "@jest/globals";
import fc from "fast-check";
import { boundingBoxProblems, intersectsBox, twinBounds } from "../../src/gis/bounding-box.js";
import { locate } from "../../src/gis/geometry.js";
import { twinSchema } from "../../src/twin/index.js";
import { twin } from "../support/gis.js";

const line = (...coordinates): any => ({ type: "LineString", coordinates });
const point = (...coordinates): any => ({ type: "Point", coordinates });

describe("an element's geometry", () => {
  const places = locate(twin);
  const [diagonal, bent, tie] = twin.grid.branches;

  it("follows a branch's own course, or else runs straight between its buses", () => {
    expect(places.branch(bent)).toEqual(line([8, 48], [8.005, 47.99], [8.01, 48]));
    expect(places.branch(diagonal)).toEqual(line([8, 48], [8.04, 48.04]));
  });

  it("is null when a place that it needs is unknown", () => {
    expect([places.bus("constructor"), places.branch(tie), places.bus("toString")]).toEqual([null, null, null]);
  });

  it("puts a station at its own place, or else its road node's, or else its bus's", () => {
    expect(places.station({ bus: "b3", roadNode: "n2", location: [1, 2] })).toEqual(point(1, 2));
    expect(places.station({ bus: "b3", roadNode: "n2" })).toEqual(point(8.031, 48.001));
    expect(places.station({ bus: "b3" })).toEqual(point(8.03, 48));
  });
});

describe("a bounding box", () => {
  const box = { west: 0, south: 0, east: 2, north: 2 };

  it("meets a line that crosses it with both ends outside, but not one that passes its corner", () => {
    expect(intersectsBox(line([-1, 1], [3, 1]), box)).toBe(true);
    expect(intersectsBox(line([1, 4], [4, 1]), box)).toBe(false);
  });

  it("includes its edge", () => {
    expect(intersectsBox(point(2, 0), box)).toBe(true);
    expect(intersectsBox(line([1, 3], [3, 1]), box)).toBe(true);
  });

  it("spans the antimeridian when its west is east of its east", () => {
    const pacific = { west: 170, south: -20, east: -170, north: 0 };
    expect([178, -178, 0].map((longitude) => intersectsBox(point(longitude, -17), pacific))).toEqual([
      true,
      true,
      false,
    ]);
  });

  it("meets a segment exactly when one of the segment's points lies in it", () => {
    // With whole coordinates up to 6, a segment can enter or leave a box only at a multiple of 1/60 of its length.
    const whole = fc.integer({ min: 0, max: 6 });
    const pair = fc.tuple(whole, whole);
    const range = pair.map((ends) => ends.sort());
    fc.assert(
      fc.property(pair, pair, range, range, ([x0, y0], [x1, y1], [west, east], [south, north]) => {
        const inside = (from, to, at, low, high) => {
          const sixtieths = 60 * from + at * (to - from);
          return sixtieths >= 60 * low && sixtieths <= 60 * high;
        };
        const meets = [...Array(61).keys()].some(
          (at) => inside(x0, x1, at, west, east) && inside(y0, y1, at, south, north),
        );
        expect(intersectsBox(line([x0, y0], [x1, y1]), { west, south, east, north })).toBe(meets);
      }),
      { seed: 6, numRuns: 2000 },
    );
  });

  it("is refused when it is upside down, off the globe or not a number", () => {
    for (const bad of [{ south: 3 }, { east: 181 }, { north: NaN }])
      expect(boundingBoxProblems({ ...box, ...bad })).toHaveLength(1);
    expect(boundingBoxProblems(box)).toEqual([]);
  });

  it("around a twin takes in the bends of its lines, and is null without coordinates", () => {
    expect(twinBounds(twin)).toEqual({ west: 8, south: 47.99, east: 8.04, north: 48.04 });
    expect(twinBounds(twinSchema.parse({ version: 1, name: "Empty" }))).toBeNull();
  });
});
