// The forms that start each kind of study.
import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import type { RunRequest } from "../client/runs.js";
import type { Scenario, Twin } from "../client/types.js";
import { useAction } from "../state/use-load.js";
import { Form, Select, TextInput } from "../ui/fields.js";
import { Failure } from "../ui/states.js";
import { RUN_WORDS } from "../vocabulary.js";
import { boundFields } from "./bound-fields.js";

interface Setting {
  words: string;
  unit?: string;
  /** The values offered at first; absent for a switch. */
  values?: number[];
  needs?: "sops" | "links" | "relocation";
}

export const SWEEP_SETTINGS: Record<string, Setting> = {
  sopRatingMva: { words: "SOP rating", unit: "MVA", values: [0, 2, 4, 6, 10], needs: "sops" },
  maxTravelTimeIndex: { words: "Travel time limit", unit: "× free flow", values: [1.1, 1.2, 1.4, 1.6], needs: "links" },
  "fleet.dwellHours": { words: "Time plugged in", unit: "hours", values: [6, 8, 10, 12] },
  "fleet.batteryKwh": { words: "Battery", unit: "kWh", values: [30, 40, 50] },
  detourMinutes: { words: "Detour", unit: "minutes", values: [0, 2, 5], needs: "links" },
  "relocation.maxShare": { words: "Drivers moved", unit: "fraction", values: [0, 0.2, 0.5], needs: "relocation" },
  ignoreTraffic: { words: "Ignore traffic", needs: "links" },
  oneDirectionPerStation: { words: "One direction at each station" },
};

interface StudyProps {
  twin: Twin;
  scenario: Scenario;
  start(request: RunRequest): Promise<void>;
}

export function StudyForms(props: StudyProps): VNode {
  return (
    <>
      <HeadroomForm {...props} />
      <FleetCheckForm {...props} />
      <SweepForm {...props} />
      <UpgradesForm {...props} />
      <UncertaintyForm {...props} />
    </>
  );
}

function Study(props: StudyProps & { request: RunRequest; question: string; children: ComponentChildren }): VNode {
  const { start, request, question, children } = props;
  const starting = useAction();
  return (
    <details name="study">
      <summary>
        <span>
          {RUN_WORDS[request.kind]}
          <small>{question}</small>
        </span>
      </summary>
      <Form onSubmit={() => starting.start(() => start(request))}>
        {children}
        <Failure title="This cannot be started" error={starting.error} />
        <button class="button primary" disabled={starting.busy}>
          Start
        </button>
      </Form>
    </details>
  );
}

function HeadroomForm(props: StudyProps): VNode {
  const [settings, setSettings] = useState({ chargerKw: 11 });
  const [buses, setBuses] = useState("");
  const dispatchBuses = buses
    .split(",")
    .map((id) => id.trim())
    .filter(Boolean);
  return (
    <Study
      {...props}
      request={{ kind: "HEADROOM", ...settings, dispatchBuses }}
      question="How much more can each bus take?"
    >
      {boundFields(settings, setSettings).number("chargerKw", "Count it in chargers of", "kW")}
      {props.twin.counts.sops > 0 && (
        <TextInput
          label="Also with SOPs dispatched"
          unit="bus ids, with commas"
          placeholder="None"
          value={buses}
          onChange={setBuses}
        />
      )}
    </Study>
  );
}

function FleetCheckForm(props: StudyProps): VNode {
  const [settings, setSettings] = useState({ vehicles: 1000 });
  return (
    <Study {...props} request={{ kind: "FLEET_CHECK", ...settings }} question="Does a given number of vehicles fit?">
      {boundFields(settings, setSettings).number("vehicles", "Vehicles a day")}
    </Study>
  );
}

function SweepForm(props: StudyProps): VNode {
  const { twin, scenario } = props;
  const offered = Object.entries(SWEEP_SETTINGS).filter(
    ([, { needs }]) => !needs || (needs === "relocation" ? scenario.relocation : twin.counts[needs] > 0),
  );
  const choice = (setting: string): { setting: string; values: number[] | null } => ({
    setting,
    values: SWEEP_SETTINGS[setting].values ?? null,
  });
  const [sweep, setSweep] = useState(choice(offered[0][0]));
  const { unit, values: numeric } = SWEEP_SETTINGS[sweep.setting];
  return (
    <Study
      {...props}
      request={{ kind: "SWEEP", setting: sweep.setting, values: numeric ? (sweep.values ?? []) : [false, true] }}
      question="How does capacity follow one setting?"
    >
      <Select
        label="Setting"
        options={Object.fromEntries(offered.map(([setting, { words }]) => [setting, words]))}
        value={sweep.setting}
        onChange={(setting) => setSweep(choice(setting))}
      />
      {numeric && boundFields(sweep, setSweep).list("values", "Values", unit)}
    </Study>
  );
}

function UpgradesForm(props: StudyProps): VNode {
  const [settings, setSettings] = useState({ shortlist: 8 });
  return (
    <Study {...props} request={{ kind: "UPGRADES", ...settings }} question="What is best to reinforce first?">
      {boundFields(settings, setSettings).number("shortlist", "Candidates to confirm by solving")}
    </Study>
  );
}

function UncertaintyForm(props: StudyProps): VNode {
  const [settings, setSettings] = useState({
    samples: 100,
    seed: 1,
    loadSpread: 0.05,
    solarSpread: 0.2,
    trafficSpread: 0.1,
    departureSpread: 0.1,
  });
  const field = boundFields(settings, setSettings);
  return (
    <Study {...props} request={{ kind: "UNCERTAINTY", ...settings }} question="How sure is the capacity?">
      <div class="pair">
        {field.number("samples", "Samples")}
        {field.number("seed", "Seed")}
        {field.number("loadSpread", "Load", "%")}
        {field.number("solarSpread", "Solar", "%")}
        {field.number("trafficSpread", "Traffic", "%")}
        {field.number("departureSpread", "Departures", "%")}
      </div>
      <small>Each percentage is a standard deviation.</small>
    </Study>
  );
}
