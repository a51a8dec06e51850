import { describe, expect, it } from "@jest/globals";
import fc from "fast-check";
import { LAYER_NAMES } from "../../src/web/client/gis.js";
import { fixed, power, timeSpans } from "../../src/web/format.js";
import { BUS_COLOURS, formatView, parseView, TABS } from "../../src/web/state/view.js";

describe("the address", () => {
  it("gives back the view that made it, whatever the ids", () => {
    const maybe = (value) => fc.option(value, { nil: undefined });
    const id = fc.oneof(fc.string({ unit: "binary", minLength: 1 }), fc.constantFrom("%3A", "a:b/c,d&e=f#g+h"));
    const hundredths = (max) => fc.integer({ min: 0, max: max * 100 }).map((value) => value / 100);
    const view = fc.record({
      twin: maybe(id),
      run: maybe(id),
      study: maybe(id),
      tab: fc.constantFrom(...TABS),
      minutes: maybe(fc.integer({ min: 0, max: 1439 })),
      buses: fc.constantFrom(...BUS_COLOURS),
      hidden: fc.subarray([...LAYER_NAMES]),
      selected: maybe(fc.record({ layer: fc.constantFrom(...LAYER_NAMES), id })),
      camera: maybe(fc.tuple(hundredths(22), hundredths(85), hundredths(180))),
    });
    fc.assert(
      fc.property(view, (given: any) => void expect(parseView(formatView(given))).toEqual(given)),
      { seed: 6 },
    );
  });

  it("falls back to the defaults for what it cannot read", () => {
    expect(parseView("?tab=constructor&time=25:00&buses=x&hide=all&select=poles:1&map=1/x/3")).toEqual(parseView(""));
  });
});

describe("the dashboard writes", () => {
  it("steps as spans of the day, across midnight too", () => {
    expect(timeSpans([23, 0, 1, 7, 8], 60)).toBe("07:00–09:00, 23:00–02:00");
    expect(timeSpans([95], 15)).toBe("23:45–24:00");
    expect(timeSpans([...Array(48).keys()], 30)).toBe("all day");
  });

  it("power in a fitting unit, and no negative zero", () => {
    expect([power(950), power(-1234), power(null), fixed(-1e-9, 2)]).toEqual(["950 kW", "−1.23 MW", "–", "0.00"]);
  });
});
