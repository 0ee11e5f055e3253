import type { Plan } from '../../plan/plan.js';
import { inputsOf } from '../../plan/traverse.js';
import type { Source } from './source.js';

const MODEST_ROWS = 100_000;
const MODEST_BYTES = 16 * 2 ** 20;

/** The result surely fits in memory, and so need not be streamed. */
export function isModest(plan: Plan, sources: ReadonlyMap<Plan, Source>): boolean {
  const source = sources.get(plan);
  if (source) return source.bytes !== undefined && source.bytes <= MODEST_BYTES;
  if (plan.kind === 'limit' && plan.limit !== undefined && plan.limit <= MODEST_ROWS) return true;
  if (plan.kind === 'aggregate' && !plan.keys.length) return true;
  if (['native', 'join', 'generate', 'recursion', 'commonTable'].includes(plan.kind)) return false;
  return inputsOf(plan).every((input) => isModest(input, sources));
}
