// Reading tables and views through the cache. Each use checks the files first, so a copy is never stale.

import { createHash } from 'node:crypto';
import type { Table } from '../../catalog/catalog.js';
import { partitionKey } from '../../catalog/partition-path.js';
import type { Plan } from '../../plan/plan.js';
import { nodesOf } from '../../plan/traverse.js';
import { identifierSql } from '../../sql/duckdb.js';
import { BIGINT, type DataType, isNested } from '../../types/data-type.js';
import { at } from '../../types/errors.js';
import { envOf } from '../env.js';
import type { StatementContext } from '../session.js';
import { cacheKey, formatOf, shapeOf, widthOf, withoutStatistics } from '../table/layout.js';
import type { Moment } from '../table/scan/moment.js';
import { type Origin, type Reading, readSlices } from '../table/scan/read.js';
import type { Slice } from '../table/scan/snapshot.js';
import type { CachedRows, Piece } from './manager.js';
import { outlineOf } from './outline.js';

const digest = (value: unknown): string => createHash('sha1').update(JSON.stringify(value)).digest('base64');

export const pieceKey = ({ partition }: Pick<Slice, 'partition'>): string =>
  partition ? partitionKey(partition.values) : '';

/** A session's own settings can change what files read as: the zone of text timestamps, the calendar, name case. */
function readerSettings({ session }: StatementContext): unknown {
  const relevant =
    /^spark\.sql\.(session\.timeZone|caseSensitive|ansi\.|legacy\.|parquet\.|files\.ignore|columnNameOf|csv\.|json\.)/;
  return [...session.settings.entries()].filter(([key]) => relevant.test(key)).sort();
}

const describeSlice = (table: Table, { partition, files }: Slice): unknown => [
  partition?.values,
  formatOf(table, partition),
  files.map(({ signature }) => signature),
];

const describeTable = (table: Table): unknown => [
  shapeOf(table),
  table.columns.map(({ backfill }) => backfill),
  withoutStatistics(table).properties,
];

function sizeSql(type: DataType, column: string): string {
  if (type.kind === 'binary') return `4 + coalesce(octet_length(${column}), 0)`;
  if (type.kind === 'string' || type.kind === 'variant' || isNested(type)) {
    return `4 + coalesce(strlen(CAST(${column} AS VARCHAR)), 0)`;
  }
  return String(widthOf(type));
}

/** Copies the rows, whose columns are `types` and then the piece, to a table, and measures it. */
async function fill(
  name: string,
  reading: Reading,
  types: readonly DataType[],
  ctx: StatementContext,
): Promise<number> {
  const { duck } = ctx.session.runtime;
  const [table, options] = [identifierSql(name), { signal: ctx.signal }];
  const columns = [...types.map((_, i) => `k${i}`), 'piece'].join(', ');
  await duck
    .run(`CREATE TABLE ${table} AS SELECT * FROM (${reading.sql}) AS t(${columns})`, options)
    .finally(reading.release);
  const row = ['4', ...types.map((type, i) => sizeSql(type, `k${i}`))].join(' + ');
  const [totals] = await duck.rows(`SELECT CAST(coalesce(sum(${row}), 0) AS BIGINT) FROM ${table}`, [BIGINT], options);
  return Number(totals?.[0]);
}

function selectFrom({ parts, release }: CachedRows, columns: ReadonlyMap<string, Origin>): Reading {
  const list = [...columns].map(([name, position]) => `k${position} AS ${name}`).join(', ') || 'true AS filler';
  const selects = parts.map(
    ({ table, pieces }) =>
      `SELECT ${list} FROM ${identifierSql(table)}${pieces ? ` WHERE piece IN (${pieces.join(', ')})` : ''}`,
  );
  return { sql: selects.join(' UNION ALL '), release };
}

/** The rows of slices that the cache covers; undefined when they are too large for it. */
export async function cachedSlices(
  table: Table,
  slices: readonly Slice[],
  columns: ReadonlyMap<string, Origin>,
  ctx: StatementContext,
): Promise<Reading | undefined> {
  const common = digest([describeTable(table), readerSettings(ctx)]);
  const pieces = slices.map((slice): Piece & { slice: Slice } => ({
    slice,
    key: pieceKey(slice),
    fingerprint: digest([common, describeSlice(table, slice)]),
    size: slice.files.reduce((total, { size }) => total + size, 0),
  }));
  const all = new Map<string, Origin>([...table.columns.map((_, i) => [`k${i}`, i] as const), ['piece', 'slice']]);
  const load = async (name: string, some: readonly (typeof pieces)[number][]): Promise<number> => {
    await ctx.admit?.();
    const reading = await readSlices(
      table,
      some.map(({ slice }) => slice),
      all,
      ctx,
    );
    return fill(
      name,
      reading,
      table.columns.map(({ type }) => type),
      ctx,
    );
  };
  const rows = await ctx.session.runtime.cache.acquire(cacheKey(table), pieces, load, ctx.signal);
  return rows && selectFrom(rows, columns);
}

/** All that a view's rows come from: its plan, and the files of its tables. */
async function describePlan(plan: Plan, moment: Moment, ctx: StatementContext): Promise<unknown[]> {
  const facts = [readerSettings(ctx), outlineOf(plan, envOf(ctx).now)];
  for (const node of nodesOf(plan)) {
    if (node.kind !== 'scan') continue;
    const { table, transient } = node;
    const { slices, release } = await moment.slicesOf(table, transient);
    facts.push(
      describeTable(table),
      slices.map((slice) => describeSlice(table, slice)),
    );
    release();
  }
  return facts;
}

/** The rows of a cached view, with the given names for its columns. `prepare` gives the SQL of its plan. */
export async function cachedView(
  key: string,
  plan: Plan,
  names: readonly string[],
  prepare: () => Promise<Reading>,
  moment: Moment,
  ctx: StatementContext,
): Promise<Reading | undefined> {
  const piece = { key: '', fingerprint: digest(await describePlan(plan, moment, ctx)), size: 0 };
  const load = async (name: string): Promise<number> => {
    await ctx.admit?.();
    const { sql, release } = await prepare();
    return fill(
      name,
      { sql: `SELECT *, 0 FROM (${sql})`, release },
      plan.output.map(({ type }) => type),
      ctx,
    );
  };
  const rows = await ctx.session.runtime.cache.acquire(key, [piece], load, ctx.signal);
  return rows && selectFrom(rows, new Map(plan.output.map((_, i) => [at(names, i), i])));
}
