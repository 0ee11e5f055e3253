// From a PARTITION clause to values as the catalog keeps them, and to the partitions that have them.
import type { Column, Partition, PartitionTest, Table } from '../../catalog/catalog.js';
import { tableLabel } from '../../catalog/errors.js';
import { partitionKey, partitionValue } from '../../catalog/partition-path.js';
import { storeAssignmentPolicy } from '../../config/settings/numeric.js';
import { castTo, storeAssign } from '../../functions/cast/index.js';
import { stringLiteral } from '../../plan/build.js';
import type { PartitionSpec } from '../../sql/ast/table-statement.js';
import type { Transaction } from '../../storage/transaction.js';
import { STRING, withoutBounds } from '../../types/data-type.js';
import { at, SkepError } from '../../types/errors.js';
import { quoteName } from '../../types/type-names.js';
import { envOf, evaluate } from '../analysis.js';
import type { StatementContext } from '../session.js';
import { checkDistinct } from './definition.js';
import { findColumn, isPartitioned, partitionFields, withoutStatistics } from './layout.js';

/** One entry per partition column: its value, null for the default partition, or undefined for any. */
export type SpecValues = readonly (string | null | undefined)[];

/** `01` is `1` in an INT column, and `a` is padded in a CHAR one. */
async function canonical(text: string | null, column: Column, ctx: StatementContext): Promise<string | null> {
  const value = text === '' && column.type.kind !== 'string' ? text : partitionValue(text);
  if (value === null || (column.type.kind === 'string' && !column.type.bound)) return value;
  const env = envOf(ctx);
  const mode = env.settings.get(storeAssignmentPolicy) === 'LEGACY' ? 'legacy' : 'ansi';
  const typed = storeAssign(env, castTo(env, stringLiteral(value), withoutBounds(column.type), mode), column);
  return (await evaluate(castTo(env, typed, STRING), ctx)) as string | null;
}

export function checkPartitioned(table: Table): void {
  if (isPartitioned(table)) return;
  throw new SkepError('NOT_A_PARTITIONED_TABLE', `${tableLabel(table)} is not partitioned.`);
}

export async function resolveSpec(table: Table, spec: PartitionSpec, ctx: StatementContext): Promise<SpecValues> {
  const columns = partitionFields(table);
  const values = columns.map((): SpecValues[number] => undefined);
  checkDistinct(spec.map(({ column }) => column));
  for (const { column, value } of spec) {
    const position = findColumn(columns, column, ctx);
    if (position < 0) {
      throw new SkepError('PARTITIONS_NOT_FOUND', `${tableLabel(table)} is not partitioned by ${quoteName(column)}.`);
    }
    if (value !== undefined) values[position] = await canonical(value, at(columns, position), ctx);
    // It is what an unset variable leaves, and must not stand for the default partition.
    if (value === '') throw new SkepError('INVALID_PARTITION_SPEC', `The value for ${quoteName(column)} is empty.`);
  }
  return values;
}

export const isComplete = (values: SpecValues): values is Partition['values'] => !values.includes(undefined);

export const valuesComeFirst = (values: SpecValues): boolean =>
  values.every((value, i) => value === undefined || i === 0 || values[i - 1] !== undefined);

/** The values of a spec that must name one partition. */
export async function completeSpec(
  table: Table,
  spec: PartitionSpec,
  ctx: StatementContext,
): Promise<Partition['values']> {
  const values = await resolveSpec(table, spec, ctx);
  if (isComplete(values)) return values;
  const columns = table.partitionColumns.map(quoteName).join(', ');
  throw new SkepError('INVALID_PARTITION_SPEC', `A partition of ${tableLabel(table)} needs values for ${columns}.`);
}

export const fitsSpec = (values: Partition['values'], spec: SpecValues): boolean =>
  spec.every((value, i) => value === undefined || value === values[i]);

/** At least the partitions that fit one of the specs, without reading the others' records where the metastore can help it. */
function candidates(table: Table, specs: readonly SpecValues[], ctx: StatementContext): Promise<Partition[]> {
  const tests = table.partitionColumns.flatMap((column, i): PartitionTest[] => {
    const values = [...new Set(specs.map((spec) => spec[i]))];
    return values.every((value) => typeof value === 'string') ? [{ column, operator: '=', values }] : [];
  });
  return ctx.session.runtime.catalog.listPartitions(table, tests);
}

/** Another program may have spelled a value otherwise, as in the folder `month=01`. */
async function canonicalValues(
  table: Table,
  partitions: readonly Partition[],
  ctx: StatementContext,
): Promise<Partition['values'][]> {
  const columns = partitionFields(table);
  const spellings = columns.map(() => new Map<string | null, string | null>());
  const all: Partition['values'][] = [];
  for (const { values } of partitions) {
    for (const [i, text] of values.entries()) {
      const known = at(spellings, i);
      if (known.has(text)) continue;
      const isPlain = text === null || /^(0|-?[1-9]\d*|\d{4}-\d\d-\d\d)$/.test(text);
      const column = at(columns, i);
      const plainAs = ['tinyint', 'smallint', 'int', 'bigint', 'date'].includes(column.type.kind);
      known.set(text, isPlain && plainAs ? text : await canonical(text, column, ctx).catch(() => text));
    }
    all.push(values.map((text, i) => at(spellings, i).get(text) ?? text));
  }
  return all;
}

export async function matchingPartitions(table: Table, spec: SpecValues, ctx: StatementContext): Promise<Partition[]> {
  const found = await candidates(table, [spec], ctx);
  if (spec.every((value) => value === undefined)) return found;
  const values = await canonicalValues(table, found, ctx);
  return found.filter((_, i) => fitsSpec(at(values, i), spec));
}

/** The partitions with these values, by the `partitionKey` of the values. Each has a record per spelling. */
export async function partitionsWith(
  table: Table,
  wanted: readonly Partition['values'][],
  ctx: StatementContext,
): Promise<Map<string, Partition[]>> {
  const groups = new Map(wanted.map((values) => [partitionKey(values), [] as Partition[]]));
  const found = wanted.length ? await candidates(table, wanted, ctx) : [];
  for (const [i, values] of (await canonicalValues(table, found, ctx)).entries()) {
    const partition = at(found, i);
    for (const key of new Set([values, partition.values].map(partitionKey))) groups.get(key)?.push(partition);
  }
  return groups;
}

export function specText(table: Table, values: SpecValues): string {
  const given = table.partitionColumns.flatMap((name, i) =>
    values[i] === undefined ? [] : `${quoteName(name)} = ${values[i] ?? 'NULL'}`,
  );
  return `(${given.join(', ')})`;
}

export const partitionNotFound = (table: Table, values: SpecValues): SkepError =>
  new SkepError('PARTITIONS_NOT_FOUND', `${tableLabel(table)} has no partition ${specText(table, values)}.`);

/** Adds the steps that replace some partition records, after a change of data that makes the table's statistics stale. */
export function planPartitions(
  table: Table,
  before: readonly Partition[],
  after: readonly Partition[],
  tx: Transaction,
): void {
  const [old, fresh] = [new Set(before), new Set(after)];
  const step = { before: before.filter((each) => !fresh.has(each)), after: after.filter((each) => !old.has(each)) };
  if (step.before.length + step.after.length > 0) tx.add({ kind: 'partitions', table, ...step });
  const stripped = withoutStatistics(table);
  if (stripped !== table) tx.add({ kind: 'table', before: table, after: stripped });
}
