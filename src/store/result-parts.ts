// Cuts a result into pieces that can be read alone:
//   summary     all but the steps and the cohorts
//   cohorts     if the result has any such list
//   steps       each step's single values, such as `step` and `lossMw`, with its lists left empty
//   buses/18    one list of one step

export interface ResultPart {
  name: string;
  /** JSON. */
  body: string;
}

export const listPart = (list: string, step: number): string => `${list}/${step}`;

export function splitResult(result: object): ResultPart[] {
  const { steps, cohorts, ...summary } = result as { steps?: { step: number }[]; cohorts?: unknown[] };
  const parts = new Map<string, unknown>([["summary", summary]]);
  if (cohorts) parts.set("cohorts", cohorts);
  const heads = steps?.map((step) => {
    const head: Record<string, unknown> = {};
    for (const [key, value] of Object.entries(step)) {
      if (Array.isArray(value)) parts.set(listPart(key, step.step), value);
      head[key] = Array.isArray(value) ? [] : value;
    }
    return head;
  });
  if (heads) parts.set("steps", heads);
  return [...parts].map(([name, value]) => ({ name, body: JSON.stringify(value) }));
}
