import { allPages, mutate, type Page, query } from "./graphql.js";
import { ApiError } from "./http.js";
import type { ImportReport, Scenario, Server, Twin } from "./types.js";

export type TwinEntry = Pick<Twin, "id" | "name">;

/** What the dashboard needs before it can show anything. */
export interface Catalogue {
  server: Server;
  defaultScenario: Scenario;
  /** Newest first. */
  twins: TwinEntry[];
}

export async function loadCatalogue(signal: AbortSignal): Promise<Catalogue> {
  const settings = await query<Omit<Catalogue, "twins">>("server", {}, signal);
  const twins = await allPages(
    async (after) => (await query<{ twins: Page<TwinEntry> }>("twins", { after }, signal)).twins,
  );
  return { ...settings, twins };
}

export async function loadTwin(id: string, signal: AbortSignal): Promise<Twin> {
  const { twin } = await query<{ twin: Twin | null }>("twin", { id }, signal);
  if (!twin) throw new ApiError(["This server has no such twin. It may have been deleted. Choose another above."]);
  return twin;
}

export async function saveScenario(twinId: string, name: string, scenario: Scenario): Promise<void> {
  await mutate("saveScenario", { twinId, name, scenario });
}

export interface Imported {
  twin: TwinEntry;
  report: ImportReport;
}

/** With `twinId`, the files add to that twin. */
export async function importFiles(files: File[], options: object, twinId: string | undefined): Promise<Imported> {
  const uploads = await Promise.all(files.map(async (file) => ({ name: file.name, bytes: await base64Of(file) })));
  return mutate("importTwin", { files: uploads, options, twinId });
}

/** The bytes as they are on disk: it is for the server to tell the encoding. */
function base64Of(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split("base64,")[1] ?? "");
    reader.onerror = () => reject(new ApiError([`${file.name} cannot be read. If it is a folder, choose its files.`]));
    reader.readAsDataURL(file);
  });
}
