import type { VNode } from "preact";
import { LAYER_NAMES, type LayerName, type Network } from "../client/gis.js";
import { power } from "../format.js";
import { LAYER_WORDS } from "../vocabulary.js";
import { COLOURED_LAYERS, type Key } from "./frame.js";
import type { Scale } from "./scales.js";

interface LegendProps {
  network: Network;
  mapKey: Key;
  /** Whether some element has no value to be coloured by. */
  hasBlanks: boolean;
  hidden: LayerName[];
  onHide(hidden: LayerName[]): void;
}

/** Says what the colours and symbols mean. Each layer's entry also shows and hides it. */
export function Legend({
  network,
  mapKey: { kind, scales, peakStationKw, feedsBack },
  hasBlanks,
  hidden,
  onHide,
}: LegendProps): VNode {
  const present = LAYER_NAMES.filter((layer) => network[layer].length > 0);
  const ramps = COLOURED_LAYERS.filter((layer) => scales[layer] && present.includes(layer)).reverse();
  const toggle = (layer: LayerName): VNode => (
    <input
      type="checkbox"
      checked={!hidden.includes(layer)}
      onChange={({ currentTarget }) =>
        onHide(currentTarget.checked ? hidden.filter((name) => name !== layer) : [...hidden, layer])
      }
    />
  );
  const notes: Partial<Record<LayerName, string>> = {
    stations: peakStationKw > 0 ? `area: up to ${power(peakStationKw)}` : undefined,
    sops: kind === "plan" ? "arrow: flow" : undefined,
  };
  return (
    <div class="legend" role="group" aria-label="Legend">
      {ramps.map((layer) => (
        <label class="ramp">
          {toggle(layer)}
          <Ramp scale={scales[layer]!} />
        </label>
      ))}
      <div class="symbols">
        {present
          .filter((layer) => !ramps.some((ramp) => ramp === layer))
          .map((layer) => (
            <label>
              {toggle(layer)}
              <i class={`symbol ${layer}`} />
              <span>
                {LAYER_WORDS[layer].many} <small>{notes[layer]}</small>
              </span>
            </label>
          ))}
        {feedsBack && <Entry kind="stations back">Feeding back</Entry>}
        {network.branches.some(({ properties }) => !properties.closed) && <Entry kind="open">Open line</Entry>}
        {hasBlanks && <Entry kind="blank">Unrated or cut off</Entry>}
      </div>
    </div>
  );
}

function Entry({ kind, children }: { kind: string; children: string }): VNode {
  return (
    <p>
      <i class={`symbol ${kind}`} />
      <span>{children}</span>
    </p>
  );
}

function Ramp({ scale: { title, unit, colours, labels } }: { scale: Scale }): VNode {
  return (
    <>
      <span>
        {title} <small>{unit}</small>
      </span>
      <span class="swatches" aria-hidden="true">
        {colours.map((colour, at) => (
          <i style={{ background: colour }}>
            <small>{labels[at]}</small>
          </i>
        ))}
      </span>
    </>
  );
}
