// A server with a twin whose answers can be worked out by hand.
import { startTestServer } from "./server.js";
import { ONE_HOUR_FLEET, smallTwin } from "./stored-twins.js";

export async function serveSmallTwin() {
  const server = await startTestServer();

  /** A substation of 2.005 MVA with 0.5 MW of load has 1,505 kW to spare: 150 vehicles of 10 kW, all in step 0. */
  async function createTwin() {
    const twin = smallTwin(2.005);
    const buses = twin.grid.buses.map((bus, at) => ({ ...bus, location: [at, 50] }));
    const loads = [{ ...twin.grid.loads[0], profile: "forecast" }];
    const input = {
      ...twin,
      grid: { ...twin.grid, buses, loads },
      profiles: [{ name: "forecast", values: [1] }],
      scenario: ONE_HOUR_FLEET,
    };
    return (await server.mutate("createTwin", input, "twin { id }")).twin.id;
  }

  const twinId: string = await createTwin();
  const read = async (id, selection) => (await server.query(`{ run(id: "${id}") { id ${selection} } }`)).run;

  /** Starts a run, waits for it, and reads it. */
  async function calculate(mutation, input, selection = "") {
    const { run } = await server.mutate(mutation, { twinId, ...input }, "run { id }");
    await server.finished(run.id);
    return read(run.id, selection);
  }

  return { server, twinId, createTwin, read, calculate };
}
