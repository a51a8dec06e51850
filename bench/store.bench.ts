// From a case file's bytes to the twin in another server's memory, on the embedded PostgreSQL with its usual settings.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { importFiles } from "../src/formats/index.js";
import { openStore, startEmbeddedDatabase } from "../src/store/index.js";
import { type Comparison, dataPath, timed } from "./harness.js";

const REPEATS = 5;

export default async function* storeBenchmark(): AsyncIterable<Comparison> {
  const folder = mkdtempSync(join(tmpdir(), "voltlane-bench-"));
  const database = await startEmbeddedDatabase(folder);
  // The reader has a cache of its own, so what it gets comes from the tables.
  const [writer, reader] = [await openStore(database.url), await openStore(database.url)];

  function timeCase(name: string): Promise<number> {
    const bytes = readFileSync(dataPath("cases", name));
    return timed(async () => {
      const { twin } = await importFiles([{ name, bytes }]);
      const { id, revision } = await writer.twins.createParsed(twin);
      const stored = await reader.twins.load(id, revision);
      if (stored?.grid.buses.length !== twin.grid.buses.length) throw new Error(`${name} did not read back.`);
    }, REPEATS);
  }

  try {
    const [small, large] = [await timeCase("city-1000.json"), await timeCase("city-10000.json")];
    yield {
      work: "import, store and first query, city-10000",
      seconds: large,
      beside: { name: "city-1000", seconds: small },
      target: "at most 12×",
      met: large <= 12 * small,
    };
  } finally {
    await Promise.all([writer.close(), reader.close()]);
    await database.stop();
    rmSync(folder, { recursive: true });
  }
}
