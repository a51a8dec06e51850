import type { VNode } from "preact";
import type { Imported } from "../client/twins.js";
import { count, rounded } from "../format.js";
import { Dialog } from "../ui/controls.js";

/** In the order shown: what may change the answer comes first. */
const KINDS = { SKIPPED: "Skipped", APPROXIMATED: "Approximated", ASSUMED: "Assumed", READ: "Read" };

const COUNTED: Record<string, [one: string, many?: string]> = {
  buses: ["bus", "buses"],
  branches: ["branch", "branches"],
  substations: ["substation"],
  loads: ["load"],
  generators: ["generator"],
  sops: ["soft open point"],
  stations: ["charging station"],
  links: ["road link"],
  trips: ["origin–destination pair"],
  profiles: ["profile"],
};

export function ImportReportView({ twin, report, onClose }: Imported & { onClose(): void }): VNode {
  const order = Object.keys(KINDS);
  const notes = report.notes.toSorted((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind));
  const attached = (id: string | null, km: number | null): string =>
    id === null ? "" : `${id}, ${rounded(km)} km away`;
  const contents = Object.entries(COUNTED).flatMap(([table, words]) =>
    report.counts[table] > 0 ? count(report.counts[table], ...words) : [],
  );
  return (
    <Dialog title={`Imported ${twin.name}`} onClose={onClose}>
      <div class="stack">
        <p>The twin has {new Intl.ListFormat("en-GB").format(contents) || "no elements"}.</p>
        <p class="muted">From {report.files.map(({ name, format }) => `${name} (${format})`).join(", ")}</p>
        <div
          hidden={notes.length + report.attachments.length === 0}
          class="report stack"
          tabIndex={0}
          role="region"
          aria-label="Import report"
        >
          <table>
            <tbody>
              {notes.map(({ kind, file, message }) => (
                <tr>
                  <td>
                    <span class={`badge ${kind.toLowerCase()}`}>{KINDS[kind]}</span>
                  </td>
                  <td>
                    {message} {report.files.length > 1 && <small>{file}</small>}
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
          {report.attachments.length > 0 && (
            <table>
              <thead>
                <tr>
                  <th>Station</th>
                  <th>Attached to bus</th>
                  <th>Attached to road node</th>
                </tr>
              </thead>
              <tbody>
                {report.attachments.map(({ station, bus, busDistanceKm, roadNode, roadDistanceKm }) => (
                  <tr>
                    <td>{station}</td>
                    <td>{attached(bus, busDistanceKm)}</td>
                    <td>{attached(roadNode, roadDistanceKm)}</td>
                  </tr>
                ))}
              </tbody>
            </table>
          )}
        </div>
        <button class="button primary" autofocus onClick={onClose}>
          Open the twin
        </button>
      </div>
    </Dialog>
  );
}
