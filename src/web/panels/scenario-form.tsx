import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { saveScenario } from "../client/twins.js";
import type { Relocation, Scenario, Twin } from "../client/types.js";
import { count } from "../format.js";
import { type Action, useAction } from "../state/use-load.js";
import { Dialog } from "../ui/controls.js";
import { Section } from "../ui/facts.js";
import { Checkbox, Form, Select, TextInput } from "../ui/fields.js";
import { Failure } from "../ui/states.js";
import { boundFields } from "./bound-fields.js";
import { FleetFields } from "./fleet-fields.js";

/** What the form offers when relocation is switched on. */
const FIRST_RELOCATION: Relocation = {
  maxDistanceKm: 5,
  minSatisfaction: 0.3,
  maxShare: 0.3,
  weights: { price: 0.5, distance: 0.25, time: 0.25 },
  priceRange: [0.2, 0.6],
  optimizePrices: true,
  prices: null,
};

interface ScenarioFormProps {
  twin: Twin;
  scenario: Scenario;
  onChange(scenario: Scenario): void;
  solving: Action;
  onSolve(): void;
  onSaved(): void;
}

export function savedAs({ scenarios }: Twin, scenario: Scenario): Twin["scenarios"][number] | undefined {
  return scenarios.find((saved) => JSON.stringify(saved.scenario) === JSON.stringify(scenario));
}

export function ScenarioForm({ twin, scenario, onChange, solving, onSolve, onSaved }: ScenarioFormProps): VNode {
  const [saving, setSaving] = useState(false);
  const field = boundFields(scenario, onChange);
  const saved = savedAs(twin, scenario);
  const names = Object.fromEntries(twin.scenarios.map(({ id, name }) => [id, name]));
  const hasRoads = twin.counts.links > 0;
  return (
    <>
      <Form onSubmit={onSolve}>
        {twin.scenarios.length > 0 && (
          <Select
            label="Saved scenario"
            options={saved ? names : { "": "Not saved", ...names }}
            value={saved?.id ?? ""}
            onChange={(chosen) => onChange(twin.scenarios.find(({ id }) => id === chosen)!.scenario)}
          />
        )}
        <Section title="Fleet">
          <FleetFields fleet={scenario.fleet} onChange={(fleet) => onChange({ ...scenario, fleet })} />
        </Section>
        <Section title="Grid and roads">
          <div class="pair">
            {twin.counts.sops > 0 && field.number("sopRatingMva", "SOP rating", "MVA", "As in the twin")}
            {hasRoads && field.number("maxTravelTimeIndex", "Travel time limit", "×")}
            {field.select("stepMinutes", "Step", { 15: "15 minutes", 30: "30 minutes", 60: "1 hour" })}
            {field.select("objective", "Departures", { PATTERN: "As given", FREE: "Free" })}
          </div>
          {hasRoads && field.check("ignoreTraffic", "Ignore traffic")}
        </Section>
        <details>
          <summary>More settings</summary>
          <div class="stack">
            {field.list("energyPrices", "Energy prices", "per kWh, over the day", "Flat")}
            {field.select("method", "Method", {
              CUTTING_PLANE: "Cutting planes",
              NESTED_TIGHTENING: "Nested tightening",
            })}
            <div class="pair">
              {field.number("gap", "Gap", "%")}
              {field.number("timeLimitSeconds", "Time limit", "seconds", "Automatic")}
              {hasRoads && field.number("congestedAllowance", "Jam allowance", "%")}
              {hasRoads && field.number("detourMinutes", "Detour", "minutes")}
            </div>
            {field.check("oneDirectionPerStation", "One direction of power at each station")}
            {hasRoads && (
              <RelocationFields
                relocation={scenario.relocation}
                onChange={(relocation) => onChange({ ...scenario, relocation })}
              />
            )}
          </div>
        </details>
        <div class="form-actions stack">
          <Failure title="This cannot be solved" error={solving.error} />
          <div class="pair">
            <button class="button primary" disabled={solving.busy}>
              Solve
            </button>
            <button
              type="button"
              class="button"
              onClick={(event) => setSaving(event.currentTarget.form!.reportValidity())}
            >
              Save…
            </button>
          </div>
        </div>
      </Form>
      {saving && <SaveDialog twin={twin} scenario={scenario} onSaved={onSaved} onClose={() => setSaving(false)} />}
    </>
  );
}

function RelocationFields(props: {
  relocation: Relocation | null;
  onChange(relocation: Relocation | null): void;
}): VNode {
  const { relocation, onChange } = props;
  const toggle = (
    <Checkbox
      label="Move drivers by price"
      value={!!relocation}
      onChange={(on) => onChange(on ? FIRST_RELOCATION : null)}
    />
  );
  if (!relocation) return <>{toggle}</>;
  const field = boundFields(relocation, onChange);
  const weight = boundFields(relocation.weights, (weights) => onChange({ ...relocation, weights }));
  return (
    <>
      {toggle}
      <div class="pair">
        {field.number("maxDistanceKm", "Farthest move", "km")}
        {field.number("maxShare", "Most drivers", "%")}
        {field.number("minSatisfaction", "Least satisfaction")}
        {field.list("priceRange", "Prices", "from, to")}
        {weight.number("price", "Weight of price")}
        {weight.number("distance", "Weight of distance")}
        {weight.number("time", "Weight of time")}
      </div>
      {field.check("optimizePrices", "Let the solver choose the prices")}
      {relocation.prices && <small>Prices are given for {count(relocation.prices.length, "station")}.</small>}
    </>
  );
}

function SaveDialog(props: Pick<ScenarioFormProps, "twin" | "scenario" | "onSaved"> & { onClose(): void }): VNode {
  const { twin, scenario, onSaved, onClose } = props;
  const [name, setName] = useState("");
  const saving = useAction();
  const save = (): void => saving.start(() => saveScenario(twin.id, name, scenario).then(onSaved).then(onClose));
  return (
    <Dialog title="Save the scenario" onClose={onClose}>
      <Form onSubmit={save}>
        <TextInput label="Name" value={name} onChange={setName} />
        <Failure title="It could not be saved" error={saving.error} />
        <button class="button primary" disabled={saving.busy}>
          {twin.scenarios.some((saved) => saved.name === name) ? "Replace the scenario of this name" : "Save"}
        </button>
      </Form>
    </Dialog>
  );
}
