// What decides the file that a row goes to: its partition, its bucket, and DISTRIBUTE BY.
import type { Table } from '../../catalog/catalog.js';
import { tableLabel } from '../../catalog/errors.js';
import type { Env } from '../../functions/declaration.js';
import { intLiteral, reference } from '../../plan/build.js';
import type { Expr } from '../../plan/expr.js';
import { type Attribute, computed, type Plan } from '../../plan/plan.js';
import { extend, kept } from '../../plan/relational.js';
import { UnsupportedError } from '../../types/errors.js';
import { isHiveTable } from '../table/layout.js';

interface Distributed {
  readonly plan: Plan;
  readonly task: Attribute;
}

/** If the rows come from a DISTRIBUTE BY, the plan with one more column: each row's hash partition. */
export function withTask(plan: Plan): Distributed | undefined {
  if (plan.kind === 'distribute' && plan.partition) {
    const task = computed('task', plan.partition);
    const input = extend(plan.input, [task]);
    return { plan: { ...plan, input, partition: reference(task), output: [...plan.output, kept(task)] }, task };
  }
  if (plan.kind !== 'project' && plan.kind !== 'filter' && plan.kind !== 'distribute') return undefined;
  const inner = withTask(plan.input);
  return (
    inner && { ...inner, plan: { ...plan, input: inner.plan, output: [...plan.output, kept(inner.task)] } as Plan }
  );
}

/** Spark's Murmur3 for its own tables, and Hive's original hash for Hive's. */
export function bucketOf(table: Table, keys: readonly Expr[], count: number, env: Env): Expr {
  if (!isHiveTable(table)) return env.call('pmod', env.call('hash', ...keys), intLiteral(count));
  if (table.properties.bucketing_version === '2') {
    throw new UnsupportedError(
      `writing to ${tableLabel(table)}, whose buckets use the hash of Hive 3 (bucketing_version=2)`,
    );
  }
  return env.call('%', env.call('&', env.call('hive_hash', ...keys), intLiteral(0x7fffffff)), intLiteral(count));
}

const padded = (value: number, width: number): string => String(value).padStart(width, '0');

export interface FilePlace {
  readonly task: number;
  readonly bucket?: number;
  /** Counts the files of one task and bucket. */
  readonly sequence: number;
}

/** As Spark names a file, less the extension. Spark finds the bucket before the dot, and Hive at the start. */
export function fileName(table: Table, id: string, { task, bucket, sequence }: FilePlace): string {
  const [part, counter] = [`part-${padded(task, 5)}-${id}`, `c${padded(sequence, 3)}`];
  if (bucket === undefined) return `${part}-${counter}`;
  return `${isHiveTable(table) ? `${padded(bucket, 5)}_0_` : ''}${part}_${padded(bucket, 5)}.${counter}`;
}
