import type { VNode } from "preact";
import { type Dataset, LAYER_NAMES, stepIndex } from "../client/gis.js";
import { download, serverUrl } from "../client/http.js";
import { clock } from "../format.js";
import { useAction } from "../state/use-load.js";
import { Dialog } from "../ui/controls.js";
import { Section } from "../ui/facts.js";
import { Failure } from "../ui/states.js";
import { LAYER_WORDS } from "../vocabulary.js";

interface ExportDialogProps {
  dataset: Dataset;
  /** Null for the day as a whole. */
  minutes: number | null;
  /** The address of this very view. */
  link: string;
  onClose(): void;
}

/** What the map shows, as a link, as files and as endpoints. */
export function ExportDialog({ dataset: { path, network, day }, minutes, link, onClose }: ExportDialogProps): VNode {
  const saving = useAction();
  const step = day && minutes !== null ? day.steps[stepIndex(day, minutes)] : undefined;
  const [query, suffix] = step === undefined ? ["", ""] : [`?step=${step}`, `-step-${step}`];
  const save = (words: string, resource: string, fileName: string): VNode => (
    <td class="number">
      <button
        class="link"
        aria-label={`Save ${fileName}`}
        onClick={() => saving.start(() => download(`${path}/${resource}`, fileName))}
      >
        {words}
      </button>
    </td>
  );
  const address = (label: string, href: string): VNode => (
    <label class="field">
      <span>{label}</span>
      <input readOnly value={href} onFocus={(event) => event.currentTarget.select()} />
    </label>
  );
  return (
    <Dialog title="Share and export" onClose={onClose}>
      <div class="stack">
        {address("Link to this view", link)}
        {address("OGC API – Features, for QGIS and GDAL", serverUrl(`${path}${query}`).href)}
        {address("Vector tiles (TileJSON)", serverUrl(`${path}/tiles.json${query}`).href)}
        <Section
          title={day && step !== undefined ? `Files, with the results at ${clock(step * day.stepMinutes)}` : "Files"}
        >
          <table>
            <tbody>
              {LAYER_NAMES.filter((layer) => network[layer].length > 0).map((layer) => (
                <tr>
                  <td>{LAYER_WORDS[layer].many}</td>
                  {save("GeoJSON", `downloads/${layer}.geojson${query}`, `${layer}${suffix}.geojson`)}
                  {save("CSV", `downloads/${layer}.csv${query}`, `${layer}${suffix}.csv`)}
                  {day &&
                    (day.values[layer] ? save("Whole day, CSV", `series/${layer}.csv`, `${layer}-day.csv`) : <td />)}
                </tr>
              ))}
            </tbody>
          </table>
        </Section>
        <Failure title="The file could not be fetched" error={saving.error} />
      </div>
    </Dialog>
  );
}
