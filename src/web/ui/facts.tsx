import type { ComponentChildren, VNode } from "preact";

export type Fact = [name: string, value: ComponentChildren];

/** A list of named values. An entry that is false is left out. */
export function Facts({ facts }: { facts: (Fact | false)[] }): VNode {
  return (
    <dl class="facts">
      {facts
        .filter((fact) => fact !== false)
        .map(([name, value]) => (
          <div>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

export function Section({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <section class="section" aria-label={title}>
      <h3>{title}</h3>
      {children}
    </section>
  );
}

export function Headline({ label, value, unit }: { label: string; value: string; unit?: string }): VNode {
  return (
    <div class="headline">
      <h2>{label}</h2>
      <p>
        <output aria-label={label}>{value}</output> {unit}
      </p>
    </div>
  );
}
