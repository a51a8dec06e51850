import type { VNode } from "preact";
import type { FleetGroup } from "../client/types.js";
import { count, percent } from "../format.js";
import { TextInput } from "../ui/fields.js";
import { MODE_WORDS } from "../vocabulary.js";
import { boundFields } from "./bound-fields.js";

export function FleetFields({ fleet, onChange }: { fleet: FleetGroup[]; onChange(fleet: FleetGroup[]): void }): VNode {
  const total = fleet.reduce((sum, { share }) => sum + share, 0);
  function add(): void {
    let number = fleet.length + 1;
    while (fleet.some(({ name }) => name === `group ${number}`)) number++;
    onChange([...fleet, { ...fleet.at(-1)!, name: `group ${number}` }]);
  }
  return (
    <>
      {fleet.map((group, at) => {
        const edit = (edited: FleetGroup): void => onChange(fleet.with(at, edited));
        const field = boundFields(group, edit);
        return (
          <details>
            <summary>
              <span>
                {group.name}
                <small>
                  {percent(group.share / (total || 1))} · {MODE_WORDS[group.mode]} · {group.dwellHours} h plugged in
                </small>
              </span>
            </summary>
            <div class="stack">
              <div class="pair">
                <TextInput label="Name" value={group.name} onChange={(name) => edit({ ...group, name })} />
                {field.select("mode", "Charging", MODE_WORDS)}
                {field.number("share", "Share", "weight")}
                {field.number("dwellHours", "Plugged in", "hours")}
                {field.number("batteryKwh", "Battery", "kWh")}
                {field.number("kwhPerKm", "Driving", "kWh/km")}
                {field.number("initialSoc", "Charge at start", "%")}
                {field.number("targetSoc", "Charge at end", "%")}
                {field.number("minSoc", "Lowest charge", "%")}
                {field.number("maxSoc", "Highest charge", "%")}
                {field.number("efficiency", "Efficiency", "%")}
              </div>
              {field.list("departures", "Departures", "weights over the day, from midnight")}
              <Sparkline values={group.departures} />
              {group.origins && <small>Starts from {count(group.origins.length, "given road node")}.</small>}
              {fleet.length > 1 && (
                <button type="button" class="link" onClick={() => onChange(fleet.toSpliced(at, 1))}>
                  Remove this group
                </button>
              )}
            </div>
          </details>
        );
      })}
      <button type="button" class="link" onClick={add}>
        Add a group
      </button>
    </>
  );
}

function Sparkline({ values }: { values: number[] }): VNode {
  const peak = Math.max(0, ...values) || 1;
  return (
    <div class="sparkline" aria-hidden="true">
      {values.map((value) => (
        <i style={{ height: `${(100 * value) / peak}%` }} />
      ))}
    </div>
  );
}
