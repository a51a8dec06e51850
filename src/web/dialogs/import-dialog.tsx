import { Upload, X } from "lucide-preact";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { ApiError } from "../client/http.js";
import { type Imported, importFiles, type TwinEntry } from "../client/twins.js";
import { rounded } from "../format.js";
import { boundFields } from "../panels/bound-fields.js";
import { useAction } from "../state/use-load.js";
import { Dialog, IconButton } from "../ui/controls.js";
import { Checkbox, Form, ParsedInput, TextInput } from "../ui/fields.js";
import { Failure, Waiting } from "../ui/states.js";
import { ImportReportView } from "./import-report.js";

interface ImportDialogProps {
  files: File[];
  onFiles(files: File[]): void;
  /** The twin on show, which the files may add to. */
  current?: TwinEntry;
  maxBodyBytes: number;
  onImported(twin: TwinEntry): void;
  onClose(): void;
}

type Numbers = Record<"minVoltagePu" | "maxVoltagePu" | "chargerKw" | "maxBusDistanceKm", number | null>;

/** A file chosen again replaces the earlier one of its name. */
export function withFiles(files: File[], more: File[]): File[] {
  return [...files.filter(({ name }) => !more.some((file) => file.name === name)), ...more];
}

const size = (bytes: number): string => (bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${rounded(bytes / 1e6)} MB`);

export function ImportDialog({ files, onFiles, current, maxBodyBytes, onImported, onClose }: ImportDialogProps): VNode {
  const [texts, setTexts] = useState({ name: "", crs: "", loadProfile: "", tripProfile: "" });
  const [numbers, setNumbers] = useState<Numbers>({
    minVoltagePu: null,
    maxVoltagePu: null,
    chargerKw: null,
    maxBusDistanceKm: null,
  });
  const [others, setOthers] = useState<object | null>(null);
  const [adding, setAdding] = useState(false);
  const [imported, setImported] = useState<Imported>();
  const importing = useAction();

  async function send(): Promise<void> {
    // Base64 takes four bytes for three.
    const [bytes, most] = [files.reduce((sum, file) => sum + file.size, 0), maxBodyBytes * 0.75];
    if (bytes > most)
      throw new ApiError([`These files have ${size(bytes)}, and the server takes ${size(most)}. Compress them.`]);
    const given = Object.entries({ ...texts, ...numbers }).filter(([, value]) => value !== "" && value !== null);
    const outcome = await importFiles(
      files,
      { ...others, ...Object.fromEntries(given) },
      adding ? current?.id : undefined,
    );
    setImported(outcome);
    onFiles([]);
    onImported(outcome.twin);
  }

  if (imported && files.length === 0) return <ImportReportView {...imported} onClose={onClose} />;
  const number = boundFields(numbers, setNumbers).number;
  const text = (key: keyof typeof texts, label: string, placeholder: string): VNode => (
    <TextInput
      label={label}
      placeholder={placeholder}
      value={texts[key]}
      onChange={(value) => setTexts({ ...texts, [key]: value })}
    />
  );
  return (
    <Dialog title="Import files" onClose={onClose}>
      <Form onSubmit={() => importing.start(send)}>
        <label class="drop-zone">
          <Upload size={22} />
          <b>Drop files here, or choose them</b>
          <small>Case files, MATPOWER, pandapower, TNTP, GMNS, OpenStreetMap, CSV, Excel and GeoJSON</small>
          <input
            type="file"
            multiple
            autofocus
            onChange={({ currentTarget }) => {
              onFiles(withFiles(files, [...currentTarget.files!]));
              currentTarget.value = "";
            }}
          />
        </label>
        <ul hidden={files.length === 0} aria-label="Chosen files">
          {files.map((file) => (
            <li class="row">
              <span>
                {file.name} <small>{size(file.size)}</small>
              </span>
              <IconButton
                label={`Remove ${file.name}`}
                onClick={() => onFiles(files.filter((other) => other !== file))}
              >
                <X size={15} />
              </IconButton>
            </li>
          ))}
        </ul>
        {current && (
          <Checkbox label={`Add them to ${current.name}, as a new revision`} value={adding} onChange={setAdding} />
        )}
        <details>
          <summary>Options</summary>
          <div class="stack">
            <div class="pair">
              {text("name", "Name", "From the files")}
              {text("crs", "Coordinate system", "Such as EPSG:31467")}
              {number("minVoltagePu", "Lowest voltage", "pu", "From the files")}
              {number("maxVoltagePu", "Highest voltage", "pu", "From the files")}
              {number("chargerKw", "Charger power", "kW", "From the files")}
              {number("maxBusDistanceKm", "Station to bus, at most", "km", "1")}
              {text("loadProfile", "Profile for loads", "None")}
              {text("tripProfile", "Profile for trips", "None")}
            </div>
            <ParsedInput
              label="Any other option"
              unit="as JSON"
              placeholder='Such as {"lengthUnit": "FEET"}'
              expected="Enter a JSON object."
              value={others}
              onChange={setOthers}
              format={(value) => (value ? JSON.stringify(value) : "")}
              parse={parseObject}
            />
          </div>
        </details>
        <Failure title="Nothing was imported" error={importing.error} />
        <div class="row">
          <button class="button primary" disabled={files.length === 0 || importing.busy}>
            Import
          </button>
          {importing.busy && <Waiting>Reading the files</Waiting>}
        </div>
      </Form>
    </Dialog>
  );
}

function parseObject(text: string): object | null | undefined {
  try {
    const value: unknown = JSON.parse(text.trim() || "null");
    return typeof value === "object" && !Array.isArray(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
