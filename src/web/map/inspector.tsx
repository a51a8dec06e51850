import { X } from "lucide-preact";
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { type Dataset, type Element, type ElementRef, findElement, nameOf } from "../client/gis.js";
import { DayChart, type Time } from "../charts/day-chart.js";
import { elementFigures } from "../charts/figures.js";
import { clock, fixed, power, rounded } from "../format.js";
import { IconButton } from "../ui/controls.js";
import { type Fact, Facts } from "../ui/facts.js";
import { describeLimit, LAYER_WORDS, type LimitKind } from "../vocabulary.js";

interface InspectorProps {
  dataset: Dataset;
  selected: ElementRef;
  time: Time;
  onClose(): void;
}

/** One element: what it is, and its day. */
export function Inspector({ dataset, selected, time, onClose }: InspectorProps): VNode | null {
  const element = useMemo(() => findElement(dataset.network, selected), [dataset, selected]);
  const figures = useMemo(() => (element ? elementFigures(dataset, selected) : []), [dataset, element]);
  if (!element) return null;
  return (
    <aside class="inspector" aria-label="Selected element">
      <header>
        <div>
          <small>
            {LAYER_WORDS[selected.layer].one} {element.properties.name !== null && element.id}
            {figures.length > 0 && ` · at ${clock(time.minutes)}`}
          </small>
          <h2>{nameOf(element)}</h2>
        </div>
        <IconButton label="Close" onClick={onClose}>
          <X size={16} />
        </IconButton>
      </header>
      {figures.map((figure) => (
        <DayChart figure={figure} day={dataset.day!} time={time} />
      ))}
      <Facts facts={factsOf(element, dataset)} />
    </aside>
  );
}

function factsOf({ properties: its }: Element, { network }: Dataset): (Fact | false)[] {
  const limit = its.limitKind ? { kind: its.limitKind as LimitKind, element: its.limitElement! } : undefined;
  return [
    its.cutOff === true && ["Supply", "Cut off from every substation"],
    its.closed === false && ["State", "Open"],
    its.blocked === true && ["State", "Closed to traffic"],
    its.headroomKw != null && ["Least headroom", power(its.headroomKw)],
    limit !== undefined && ["Set by", describeLimit(network, limit)],
    its.from !== undefined && ["Runs", `${its.from} → ${its.to}`],
    its.bus !== undefined && ["At bus", its.bus],
    its.baseKv !== undefined && ["Nominal voltage", `${its.baseKv} kV`],
    its.minVoltagePu !== undefined && ["Allowed range", `${its.minVoltagePu}–${its.maxVoltagePu} pu`],
    its.ratingMva !== undefined && ["Rating", its.ratingMva === null ? "None given" : `${rounded(its.ratingMva)} MVA`],
    its.chargerKw !== undefined && ["Charger power", power(its.chargerKw)],
    its.chargerKw !== undefined && ["Chargers", its.chargers === null ? "Not limited" : fixed(its.chargers)],
    its.capacityVph !== undefined && ["Capacity", `${fixed(its.capacityVph)} vehicles/h`],
    its.lengthKm !== undefined && ["Length", `${rounded(its.lengthKm)} km`],
    its.freeFlowMinutes !== undefined && ["Free-flow time", `${rounded(its.freeFlowMinutes)} min`],
  ];
}
