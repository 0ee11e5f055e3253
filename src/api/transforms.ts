// The syntax trees of the frame operations that need more than a line.
import type { StatementContext } from '../commands/session.js';
import type { Expression } from '../sql/ast/expression.js';
import type { JoinType, Query } from '../sql/ast/query.js';
import { Column } from './column.js';
import { fieldsOf } from './reading.js';

const JOIN_TYPES: readonly JoinType[] = ['inner', 'cross', 'left', 'right', 'full', 'semi', 'anti'];

function joinTypeOf(spelled: string): JoinType {
  const word = spelled.toLowerCase().replace(/_|^left_?(?=semi|anti)|(?<=.)outer$/g, '');
  const type = JOIN_TYPES.find((each) => each === (word === 'outer' ? 'full' : word));
  if (type) return type;
  throw new TypeError(`The join type must be one of ${JOIN_TYPES.join(', ')}, not "${spelled}".`);
}

export function joined(
  on: Column | string | readonly string[] | undefined,
  spelled: string,
): (left: Query, right: Query) => Query {
  const type = joinTypeOf(spelled);
  const criteria = on instanceof Column ? { on: on.expression } : on !== undefined && { using: [on].flat() };
  return (left, right) => ({ kind: 'join', type, left, right, ...criteria });
}

export function aggregated(keys: readonly Column[], aggregates: readonly Column[]): (from: Query) => Query {
  const items = [...keys, ...aggregates].map((column) => column.selectItem);
  const elements = keys.map(({ expression }) => ({ kind: 'keys', keys: [expression] }) as const);
  return (from) => ({ kind: 'select', items, from, groupBy: keys.length > 0 ? { elements } : undefined });
}

async function present(names: readonly string[], query: Query, context: StatementContext): Promise<string[]> {
  const known = new Set((await fieldsOf(query, context)).map(({ name }) => name.toLowerCase()));
  return names.filter((name) => known.delete(name.toLowerCase()));
}

export async function withColumn(input: Query, name: string, value: Expression, ctx: StatementContext): Promise<Query> {
  const [replaced] = await present([name], input, ctx);
  if (replaced !== undefined) return { kind: 'pipe', input, step: { kind: 'set', assignments: [{ name, value }] } };
  return { kind: 'pipe', input, step: { kind: 'extend', items: [{ value, aliases: [name] }] } };
}

export async function without(input: Query, names: readonly string[], context: StatementContext): Promise<Query> {
  const dropped = (await present(names, input, context)).map((name) => [name]);
  return dropped.length > 0 ? { kind: 'pipe', input, step: { kind: 'drop', names: dropped } } : input;
}

/** The name by which a query's columns can be qualified, which caching it should not change. */
export function labelOf(query: Query): string {
  if (query.kind === 'pipe' || query.kind === 'ordered') return labelOf(query.input);
  return (query.kind === 'table' ? query.name.at(-1) : query.kind === 'alias' ? query.name : undefined) ?? 'frame';
}
