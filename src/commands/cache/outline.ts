import type { Plan } from '../../plan/plan.js';

/** Ids and the names of lambda variables are new in each analysis, so they count by their order of appearance. */
const FRESH = new Set(['id', 'recursion', 'param', 'params']);

/** These change no row. */
const IGNORED = new Set(['text', 'source', 'uses', 'comment']);

/**
 * All that a plan computes, as a list that is the same for each analysis of the same query. The records of its tables
 * are left out, and so is `now`: the clock of a cached view stands still, as in Spark.
 */
export function outlineOf(plan: Plan, now: bigint): unknown[] {
  const numbers = new Map<unknown, number>();
  const nodes: object[] = [];
  const numberOf = (value: unknown): number => {
    if (!numbers.has(value)) {
      numbers.set(value, numbers.size);
      if (typeof value === 'object' && value !== null) nodes.push(value);
    }
    return numbers.get(value) as number;
  };
  const describe = (key: string, value: unknown): unknown => {
    if (Array.isArray(value)) return value.map((item) => describe(key, item));
    if (key === 'type' && typeof value === 'object') return value;
    if (FRESH.has(key) || (typeof value === 'object' && value !== null)) return numberOf(value);
    return value === now ? 'now' : `${typeof value} ${Object.is(value, -0) ? '-0' : String(value)}`;
  };

  const outline: unknown[] = [];
  numberOf(plan);
  for (const node of nodes) {
    const isScan = 'kind' in node && node.kind === 'scan';
    const entries = Object.entries(node).filter(([key]) => !IGNORED.has(key) && !(isScan && key === 'table'));
    outline.push(entries.map(([key, value]) => [key, describe(key, value)]));
  }
  return outline;
}
