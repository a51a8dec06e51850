import { describe, expect, it } from "@jest/globals";
import fc from "fast-check";
import { LAYER_NAMES, LAYERS } from "../../src/gis/layers.js";
import { twinSchema } from "../../src/twin/index.js";
import { draw, pointsOf } from "../../src/web/map/drawing.js";
import { frameAt, keyOf } from "../../src/web/map/frame.js";
import { buildGraph } from "../../src/web/map/graph.js";
import { layOutMesh } from "../../src/web/map/mesh-layout.js";
import { classify, LOADING, VOLTAGE } from "../../src/web/map/scales.js";

type Places = (number[] | undefined)[];

/** The layers of a twin whose buses and road nodes are named by their position. */
function networkOf(buses: Places, branches: number[][], nodes: Places = [], links: number[][] = []): any {
  const ends = ([from, to], at) => ({ id: `e${at}`, from: `${from}`, to: `${to}` });
  const twin = twinSchema.parse({
    version: 1,
    name: "test",
    grid: {
      buses: buses.map((location, at) => ({ id: `${at}`, baseKv: 10, location })),
      substations: [{ id: "source", bus: "0" }],
      branches: branches.map((pair: any, at) => ({ ...ends(pair, at), resistanceOhm: 1, reactanceOhm: 1 })),
      sops: [{ id: "sop", from: "0", to: `${buses.length - 1}`, ratingMva: 1 }],
    },
    roads: {
      nodes: nodes.map((location, at) => ({ id: `${at}`, location })),
      links: links.map((pair: any, at) => ({ ...ends(pair, at), capacityVph: 1, freeFlowMinutes: 1, lengthKm: 1 })),
    },
    stations: [{ id: "depot", bus: "0", chargerKw: 11 }],
  });
  return Object.fromEntries(LAYER_NAMES.map((name) => [name, LAYERS[name].features(twin)]));
}

const unplaced = (length) => Array(length).fill(undefined);
const chain = (length) => Array.from({ length: length - 1 }, (_, at) => [at, at + 1]);

describe("the drawing", () => {
  it("gives every element a place on the globe, and keeps real ones, for any mix of coordinates and topology", () => {
    const place = fc.option(fc.tuple(fc.integer({ min: 7, max: 9 }), fc.integer({ min: 47, max: 49 })), {
      nil: undefined,
      freq: 2,
    });
    const graph = fc.array(place, { minLength: 1, maxLength: 12 }).chain((places) => {
      const node = fc.nat(places.length - 1);
      return fc.tuple(fc.constant(places), fc.array(fc.tuple(node, node), { maxLength: 15 }));
    });
    fc.assert(
      fc.property(graph, graph, ([buses, branches], [nodes, links]) => {
        const network = networkOf(buses, branches, nodes, links);
        const { shapes, note } = draw(network);
        for (const layer of LAYER_NAMES) {
          expect(shapes[layer]).toHaveLength(network[layer].length);
          expect(shapes[layer].flatMap(pointsOf).every(([x, y]) => Math.abs(x) <= 180 && Math.abs(y) <= 85)).toBe(true);
        }
        if (buses.every(Boolean)) expect(shapes.buses.map(({ coordinates }) => coordinates)).toEqual(buses);
        else expect(note).toContain("coordinates");
      }),
      { seed: 6, numRuns: 200 },
    );
  });

  it.each([40, 400])("puts no two of a tree's %d buses in one place when it has no coordinates", (size) => {
    const branches = Array.from({ length: size - 1 }, (_, at) => [Math.floor(at / 1.5), at + 1]);
    const { shapes, geographic } = draw(networkOf(unplaced(size), branches));
    expect(new Set(shapes.buses.map(({ coordinates }) => coordinates.join())).size).toBe(size);
    expect(geographic).toBe(false);
  });

  it("sets a grid without coordinates clear of roads that have them, and says so", () => {
    const corners = [0, 1].map((at) => [8 + at / 10, 48 + at / 10]);
    const { shapes, note } = draw(networkOf(unplaced(5), chain(5), corners, chain(2)));
    expect(shapes.buses.flatMap(pointsOf).every(([, latitude]) => latitude < 48)).toBe(true);
    expect(note).toBe("The grid lacks coordinates and is drawn as a schematic.");
  });

  it("needs no grid, and no elements at all", () => {
    const nothing: any = Object.fromEntries(LAYER_NAMES.map((layer) => [layer, []]));
    const { roads } = networkOf(unplaced(1), [], unplaced(4), chain(4));
    expect(draw({ ...nothing, roads }).box.every(Number.isFinite)).toBe(true);
    expect(draw(nothing).shapes).toEqual(nothing);
  });

  it("lays a ring of roads out as a circle", () => {
    const ids = [...Array(12).keys()].map(String);
    const ring = ids.map((from, at) => ({ from, to: ids[(at + 1) % 12] }));
    const radii = layOutMesh(buildGraph(ids, ring)).map((place) => Math.hypot(...place));
    for (const radius of radii) expect(radius).toBeCloseTo(radii[0], 6);
    expect(radii[0]).toBeCloseTo(0.5, 1);
  });
});

describe("the colours", () => {
  it("show a value on its limit as within it, and one just past it as beyond", () => {
    expect([1.000001, 1.0001, null].map((loading) => classify(LOADING, loading))).toEqual([3, 4, -1]);
    expect([0.949999, 0.9499, 1.050001, 1.0501].map((voltage) => classify(VOLTAGE, voltage))).toEqual([2, 1, 6, 7]);
  });

  it("tell unlimited headroom from a bus that is cut off", () => {
    const network = networkOf(unplaced(3), chain(2));
    Object.assign(network.buses[1].properties, { headroomKw: 500 });
    Object.assign(network.buses[2].properties, { cutOff: true });
    const day = {
      kind: "headroom",
      stepMinutes: 60,
      steps: [18],
      values: { buses: { headroomKw: [[null, 500, null]] } },
    };
    const dataset: any = { network, day };
    for (const minutes of [null, 18 * 60])
      expect(frameAt(dataset, keyOf(dataset), minutes).classes.buses).toEqual([5, 0, -1]);
  });

  it("point a SOP towards the end that receives power, and nowhere when it only covers its losses", () => {
    const sops = { fromMw: [[-1.04], [2], [-0.01]], toMw: [[1], [-2.08], [-0.01]] };
    const day = { kind: "plan", stepMinutes: 60, steps: [0, 1, 2], values: { sops } };
    const dataset: any = { network: networkOf(unplaced(2), []), day };
    expect([0, 60, 120].map((minutes) => frameAt(dataset, keyOf(dataset), minutes).sopMw[0])).toEqual([1, -2, 0]);
  });
});
