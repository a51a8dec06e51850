import type { VNode } from "preact";
import type { Percentile, UncertaintyResult } from "../client/types.js";
import { Figure, Plot } from "../charts/plot.js";
import { count, fixed, percent, vehicles } from "../format.js";
import { SERIES_COLOURS } from "../map/scales.js";
import { Headline, Section } from "../ui/facts.js";
import { Warnings } from "../ui/states.js";
import { describeLimit, elementOf } from "../vocabulary.js";
import { LIMITS_SHOWN, type Places } from "./limits.js";

export function UncertaintyReport({ result, places }: { result: UncertaintyResult; places: Places }): VNode {
  const { p10, p50, p90, samples, limits, seed, warnings } = result;
  const percentiles = Object.entries({ P10: p10, P50: p50, P90: p90 });
  const end = (capacity: number | null): string => (capacity === null ? "open" : fixed(capacity));
  return (
    <>
      <Headline
        label="Nine samples in ten host at least"
        value={vehicles(p10.capacity)}
        unit={p10.capacity === null ? "" : "vehicles a day"}
      />
      <Warnings warnings={warnings} />
      <Spread capacities={samples.flatMap(({ capacity }) => capacity ?? [])} percentiles={percentiles} />
      <table>
        <thead>
          <tr>
            <th>Percentile</th>
            <th class="number">Capacity</th>
            <th class="number">95% interval</th>
          </tr>
        </thead>
        <tbody>
          {percentiles.map(([name, { capacity, lowCapacity, highCapacity }]) => (
            <tr>
              <td>{name}</td>
              <td class="number">{vehicles(capacity)}</td>
              <td class="number">
                {end(lowCapacity)} to {end(highCapacity)}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      <small>
        {count(samples.length, "sample")}, seed {seed}. A sample that is over its limits without vehicles counts as
        zero.
      </small>
      {limits.length > 0 && (
        <Section title="The limits that bind most often">
          <ol>
            {limits.slice(0, 2 * LIMITS_SHOWN).map((limit) => (
              <li>
                <button class="entry" onClick={() => places.show(elementOf(limit))}>
                  <span class="grow">
                    {describeLimit(places.network, limit)}
                    <i class="bar" style={{ width: percent(limit.frequency) }} />
                  </span>
                  <span class="amount">{percent(limit.frequency)}</span>
                </button>
              </li>
            ))}
          </ol>
        </Section>
      )}
    </>
  );
}

function Spread({
  capacities,
  percentiles,
}: {
  capacities: number[];
  percentiles: [string, Percentile][];
}): VNode | null {
  if (capacities.length === 0) return null;
  const [low, high] = [Math.min(...capacities), Math.max(...capacities) + 1];
  const bins = Array<number>(Math.min(Math.ceil(1.5 * Math.sqrt(capacities.length)), 30)).fill(0);
  const width = (high - low) / bins.length;
  for (const capacity of capacities) bins[Math.floor((capacity - low) / width)]++;
  return (
    <Figure title="Spread of the capacity" unit="samples, by vehicles a day">
      <Plot
        label="Histogram of the samples' capacities"
        across={[low, high]}
        reach={[0, 1.15 * Math.max(...bins)]}
        whole
      >
        {(x, y) => (
          <>
            {bins.map((size, at) => (
              <rect
                x={x(low + at * width) + 0.5}
                width={x(low + width) - x(low) - 1}
                y={y(size)}
                height={y(0) - y(size)}
                fill={SERIES_COLOURS[4]}
              />
            ))}
            {percentiles.map(
              ([name, { capacity }]) =>
                capacity !== null && (
                  <g transform={`translate(${x(capacity)})`}>
                    <line class="limit" y1={12} y2={y(0)} />
                    <text y={9} text-anchor="middle">
                      {name}
                    </text>
                  </g>
                ),
            )}
          </>
        )}
      </Plot>
    </Figure>
  );
}
