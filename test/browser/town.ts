// A case whose every answer follows by hand.
//
// Vehicles all arrive at 18:00 and draw 10 kW for one hour, at a depot behind a 2 MVA substation and a line without
// impedance. The homes there draw 0.5 MW at 18:00 and 0.2 MW otherwise: (2 − 0.5) / 0.01 leaves room for 150.
// A farm with the same load hangs on a second substation by 4 Ω, at (1 + √(1 − 4 P R / V²)) / 2 pu: 0.97958 at
// 18:00 and 0.99193 otherwise.

export const HOSTILE = "<img src=x onerror=alert(1)>";

const atSix = (peak, rest) => Array.from({ length: 24 }, (_, hour) => (hour === 18 ? peak : rest));

export function town({ name = "Testville", ratingMva = 2 as number | null, located = true } = {}) {
  const bus = (id, location) => ({ id, baseKv: 10, ...(located && { location }) });
  const rated = (rating) => ratingMva !== null && { ratingMva: rating };
  return {
    version: 1,
    name,
    profiles: { day: atSix(1, 0.4) },
    grid: {
      buses: [bus("a", [8, 48]), bus("b", [8.02, 48]), bus("c", [8.002, 48.004]), bus("farm", [8.002, 47.996])],
      substations: [
        { id: "main", name: HOSTILE, bus: "a", ...rated(ratingMva) },
        { id: "rural", bus: "c", ...rated(5) },
      ],
      branches: [
        { id: "trunk", from: "a", to: "b", resistanceOhm: 0, reactanceOhm: 0, ...rated(2.201) },
        { id: "spur", from: "c", to: "farm", resistanceOhm: 4, reactanceOhm: 0, ...rated(5) },
      ],
      loads: ["b", "farm"].map((id) => ({ id, bus: id, activeMw: 0.5, profile: "day" })),
    },
    stations: [{ id: "depot", name: `${HOSTILE} depot`, bus: "b", chargerKw: 10 }],
    scenario: {
      gap: 0,
      fleet: [
        {
          name: "vans",
          mode: "FIXED",
          share: 1,
          departures: atSix(1, 0),
          dwellHours: 4,
          batteryKwh: 20,
          efficiency: 1,
        },
      ],
    },
  };
}

export const fileOf = (content, name = "town.json") => ({
  name,
  mimeType: "application/octet-stream",
  buffer: Buffer.from(typeof content === "string" ? content : JSON.stringify(content)),
});
