// A small located twin with a made-up plan, served by the GIS router, so that every value served is known beforehand.
import { once } from "node:events";
import express from "express";
import { tabulateHeadroom, tabulatePlan } from "../../src/gis/result-tables.js";
import { datasetRouter } from "../../src/gis/router.js";
import { twinSchema } from "../../src/twin/index.js";

export const FORMULA = '=HYPERLINK("http://example.com","x")';
export const ODD_ID = "a/b?c #ü%";

/** 25 buses on a 5 × 5 raster from 8° E, 48° N in steps of 0.01°, and a last one without a location. */
const buses = Array.from({ length: 25 }, (_, at) => ({
  id: `b${at}`,
  baseKv: 20,
  location: [(800 + (at % 5)) / 100, (4800 + Math.floor(at / 5)) / 100],
}));
const impedance = { resistanceOhm: 1, reactanceOhm: 1 };
const road = { capacityVph: 1000, freeFlowMinutes: 2, lengthKm: 1 };

export const twin = twinSchema.parse({
  version: 1,
  name: "Raster",
  grid: {
    buses: [...buses, { id: "constructor", name: FORMULA, baseKv: 20 }],
    substations: [{ id: "main", bus: "b0", ratingMva: 10 }],
    branches: [
      { id: "diagonal", from: "b0", to: "b24", ratingMva: 5, ...impedance },
      {
        id: ODD_ID,
        from: "b0",
        to: "b1",
        ...impedance,
        geometry: [
          [8, 48],
          [8.005, 47.99],
          [8.01, 48],
        ],
      },
      { id: "tie", from: "b24", to: "constructor", closed: false, ...impedance },
    ],
    sops: [{ id: "sop", from: "b4", to: "b9", ratingMva: 2 }],
  },
  roads: {
    nodes: [
      { id: "n1", location: [8.001, 48.001] },
      { id: "n2", location: [8.031, 48.001] },
    ],
    links: [{ id: "main", from: "n1", to: "n2", ...road }],
  },
  stations: [{ id: "depot", bus: "b3", roadNode: "n2", chargerKw: 11 }],
});

export const voltageAt = (bus, step) => (10_000 - 10 * bus - step) / 10_000;

const day = Array.from({ length: 24 }, (_, step) => step);
const cutOffBuses = [{ id: "constructor", loadMw: 0 }];
const plan: any = {
  stepMinutes: 60,
  cutOffBuses,
  limits: [{ kind: "TRAVEL_TIME", element: "main" }],
  violations: [],
  steps: day.map((step) => ({
    step,
    buses: buses.map(({ id }, at) => ({ id, voltagePu: voltageAt(at, step), angleDegrees: 0 })).reverse(),
    branches: [{ id: "diagonal", loading: step / 25, fromMw: -1.5 }],
    substations: [{ id: "main", loading: 0.5, activeMw: 5, reactiveMvar: 0 }],
    sops: [{ id: "sop", toMw: step - 12 }],
    stations: [{ id: "depot", powerKw: 11 * step, pluggedIn: step }],
    links: [{ id: "main", travelTimeIndex: 1 + step / 100 }],
  })),
};

const room = (id, headroomKw) => ({
  id,
  headroomKw,
  limit: headroomKw === null ? null : { kind: "BRANCH_RATING" as const, element: "diagonal" },
  thermalHeadroomKw: headroomKw,
  voltageHeadroomKw: null,
});
const headroom = {
  stepMinutes: 30,
  chargerKw: 11,
  steps: [
    { step: 3, buses: [room("b0", null), room("b24", 900)] },
    { step: 37, buses: [room("b0", null), room("b24", 110)] },
  ],
  buses: [{ ...room("b24", 110), step: 37, chargers: 10 }],
  cutOffBuses,
  warnings: [],
};

/** Serves the twin `town` and the runs `plan` and `headroom`. */
export async function serveRaster() {
  const dataset = (key, results) => ({ key, final: results !== null, revision: 1, twin, results });
  const runs = new Map([
    ["plan", dataset("plan", await tabulatePlan(twin, plan))],
    ["headroom", dataset("headroom", tabulateHeadroom(twin, headroom))],
  ]);
  const router = datasetRouter({
    twin: async (id) => (id === "town" ? dataset("town", null) : null),
    run: async (id) => runs.get(id) ?? null,
  });
  const server = express().use("/gis", router).listen(0, "127.0.0.1");
  await once(server, "listening");
  const requests: string[] = [];
  server.prependListener("request", (request) => requests.push(request.url!));
  return {
    url: `http://127.0.0.1:${(server.address() as any).port}/gis`,
    requests,
    close: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
}

/** The Web Mercator tile that holds a place, by the formula of OpenStreetMap's slippy maps. */
export function tileOf([longitude, latitude], z) {
  const y = (1 - Math.asinh(Math.tan((latitude * Math.PI) / 180)) / Math.PI) / 2;
  return { z, x: Math.floor(((longitude + 180) / 360) * 2 ** z), y: Math.floor(y * 2 ** z) };
}
