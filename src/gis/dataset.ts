// A dataset is what one set of endpoints serves: a twin's revision and, for a finished run, its results.
import { clockTime, type Twin } from "../twin/index.js";
import { type Feature, type LayerName, LAYERS, type Properties } from "./layers.js";
import { RequestError } from "./request-error.js";
import type { Column, ResultTables } from "./result-tables.js";

export interface Dataset {
  /** Two datasets with the same key have the same content. */
  key: string;
  /** True when its address will never give other content. */
  final: boolean;
  revision: number;
  twin: Twin;
  /** Null for a twin, an unfinished run, and a study that has no values by element. */
  results: ResultTables | null;
}

/** Each gives null for an unknown id. */
export interface DatasetSource {
  twin(id: string): Promise<Dataset | null>;
  run(id: string): Promise<Dataset | null>;
}

/** A dataset as one request sees it. */
export interface View {
  dataset: Dataset;
  /** Absent for the day as a whole. */
  step?: number;
}

export function checkStep({ dataset: { results }, step }: View): void {
  if (step === undefined || results?.steps.includes(step)) return;
  if (!results) throw new RequestError(400, "Only a finished run with a plan or headroom has steps. Leave out `step`.");
  throw new RequestError(400, `This run has no step ${step}. Choose one of ${results.steps.join(", ")}.`);
}

function resultColumns({ dataset: { results }, step }: View, layer: LayerName): [string, Column][] {
  if (!results) return [];
  const { byStep, wholeDay, always } = results.layers[layer];
  if (step === undefined) return Object.entries({ ...wholeDay, ...always });
  const at = results.steps.indexOf(step);
  return [...Object.entries(byStep).map(([name, day]): [string, Column] => [name, day[at]]), ...Object.entries(always)];
}

function stepProperties({ dataset: { results }, step }: View): Properties {
  return results && step !== undefined ? { step, time: clockTime(step, results.stepMinutes) } : {};
}

/** The names of the properties that every feature of the layer has, in their order. */
export function propertyNames(view: View, layer: LayerName): string[] {
  const results = resultColumns(view, layer).map(([name]) => name);
  return [...LAYERS[layer].propertyNames, ...Object.keys(stepProperties(view)), ...results];
}

const TEXT_PROPERTIES = ["id", "name", "from", "to", "bus", "roadNode", "time"];
const LIMIT_PROPERTIES = ["bindingLimit", "violatedLimit", "limitKind", "limitElement"];
const BOOLEAN_PROPERTIES = ["closed", "blocked", "cutOff"];

export function propertyType(name: string): "string" | "number" | "boolean" {
  if (TEXT_PROPERTIES.includes(name) || LIMIT_PROPERTIES.includes(name)) return "string";
  return BOOLEAN_PROPERTIES.includes(name) ? "boolean" : "number";
}

const plainFeatures = new WeakMap<Twin, Partial<Record<LayerName, Feature[]>>>();

/** The layer's features without results. The list is shared: do not change it. */
export function twinFeatures(twin: Twin, layer: LayerName): Feature[] {
  const known = plainFeatures.get(twin) ?? {};
  plainFeatures.set(twin, known);
  return (known[layer] ??= LAYERS[layer].features(twin));
}

/** Gives the feature at a position in the layer, with its results. */
export function featureReader(view: View, layer: LayerName): (at: number) => Feature {
  const features = twinFeatures(view.dataset.twin, layer);
  const [when, columns] = [stepProperties(view), resultColumns(view, layer)];
  return (at) => {
    const properties = { ...features[at].properties, ...when };
    for (const [name, column] of columns) properties[name] = column[at];
    return { ...features[at], properties };
  };
}

export function allFeatures(view: View, layer: LayerName): Feature[] {
  const read = featureReader(view, layer);
  return twinFeatures(view.dataset.twin, layer).map((_, at) => read(at));
}
