// Changing a table's columns. No file is rewritten, so a change is refused if the files would then read wrongly.
import type { Column, Table } from '../../catalog/catalog.js';
import { tableLabel } from '../../catalog/errors.js';
import { canUpCast } from '../../functions/coercion/rules.js';
import type { Name } from '../../sql/ast/expression.js';
import type { ColumnChange, ColumnPosition, NewColumn, TableAlteration } from '../../sql/ast/table-statement.js';
import { retrying } from '../../storage/errors.js';
import { type FormatKind, formatKind } from '../../storage/formats/kinds.js';
import { type DataType, isFloating, isNumeric } from '../../types/data-type.js';
import { at, SkepError, UnsupportedError } from '../../types/errors.js';
import { quoteName, typeName, typeSql } from '../../types/type-names.js';
import type { StatementContext } from '../session.js';
import { currentRecord, existingTable, withLocks, withTransaction } from './change.js';
import { backfilled, definedColumn } from './defaults.js';
import { checkTable } from './definition.js';
import {
  columnPosition,
  dataColumns,
  findColumn,
  formatOf,
  isHiveTable,
  partitionFields,
  shapeOf,
  withoutStatistics,
} from './layout.js';
import { withSnapshot } from './scan/snapshot.js';

type ColumnAlteration = Extract<TableAlteration, { kind: `${string}Column${'' | 's'}` }>;

/** A data column after the change, and the one whose values it must show. */
interface Successor {
  readonly column: Column;
  readonly was?: Column;
}

const MATCHED_BY_NAME: readonly FormatKind[] = ['parquet', 'orc', 'avro', 'json', 'hiveJson'];
const TYPED: readonly FormatKind[] = ['parquet', 'orc', 'avro'];

const refusal = (table: Table, change: string, reason: string): SkepError =>
  new SkepError('NOT_SUPPORTED_CHANGE_COLUMN', `Cannot ${change} in ${tableLabel(table)}: ${reason}.`);

function isWidening(from: DataType, to: DataType): boolean {
  if (typeName(from) === typeName(to)) return true;
  if (from.kind === 'string' && to.kind === 'string') {
    return (
      from.bound?.flavor === 'varchar' &&
      (!to.bound || (to.bound.flavor === 'varchar' && to.bound.length > from.bound.length))
    );
  }
  return isNumeric(from) && isNumeric(to) && isFloating(from) === isFloating(to) && canUpCast(from, to);
}

function dataPosition(table: Table, successors: readonly Successor[], path: Name, ctx: StatementContext): number {
  const name = at(path, 0);
  if (findColumn(partitionFields(table), name, ctx) >= 0) {
    throw new SkepError(
      'CANNOT_ALTER_PARTITION_COLUMN',
      `${quoteName(name)} is a partition column, which cannot be changed.`,
    );
  }
  const position = columnPosition(
    successors.map(({ column }) => column),
    name,
    ctx,
  );
  if (path.length > 1) throw new UnsupportedError('changing a field of a struct');
  return position;
}

function requireHive(table: Table, what: string): void {
  if (isHiveTable(table)) return;
  const detail = `${tableLabel(table)} is a table USING ${table.format.provider}, which does not support ${what}.`;
  throw new SkepError('UNSUPPORTED_FEATURE.TABLE_OPERATION', detail);
}

const slotOf = (table: Table, others: readonly Successor[], position: ColumnPosition, ctx: StatementContext): number =>
  position.kind === 'first' ? 0 : dataPosition(table, others, [position.column], ctx) + 1;

async function withChange(
  table: Table,
  all: readonly Successor[],
  change: ColumnChange,
  ctx: StatementContext,
): Promise<Successor[]> {
  const position = dataPosition(table, all, change.column, ctx);
  const { column: old, was } = at(all, position);
  const { newName = old.name, type = old.type, comment = old.comment } = change;
  const name = findColumn([old], newName, ctx) === 0 ? old.name : newName;
  if (name !== old.name) requireHive(table, 'renaming a column');
  if (change.position) requireHive(table, 'moving a column');
  if (change.notNull)
    throw new SkepError('UNSUPPORTED_FEATURE.TABLE_OPERATION', 'A table of plain files cannot have a NOT NULL column.');
  if (!isHiveTable(table) && !isWidening(old.type, type)) {
    throw refusal(
      table,
      `change ${quoteName(name)} from "${typeSql(old.type)}" to "${typeSql(type)}"`,
      'a type can only be widened',
    );
  }
  const given = change.default && (await definedColumn({ name, type, default: change.default }, ctx));
  const column = { ...old, name, type, comment, default: change.default === undefined ? old.default : given?.default };
  const others = all.toSpliced(position, 1);
  return others.toSpliced(change.position ? slotOf(table, others, change.position, ctx) : position, 0, { column, was });
}

async function withNew(
  table: Table,
  all: readonly Successor[],
  added: NewColumn,
  ctx: StatementContext,
): Promise<Successor[]> {
  if (added.parent.length > 0) throw new UnsupportedError('adding a field to a struct');
  if (added.position && slotOf(table, all, added.position, ctx) !== all.length) {
    throw new UnsupportedError('adding a column anywhere but last', 'Spark ignores FIRST and AFTER for such tables.');
  }
  if (added.notNull)
    throw new SkepError('UNSUPPORTED_FEATURE.TABLE_OPERATION', 'A column that is added cannot be NOT NULL.');
  return [...all, { column: await backfilled(await definedColumn(added, ctx), ctx) }];
}

async function successorsOf(table: Table, action: ColumnAlteration, ctx: StatementContext): Promise<Successor[]> {
  const old = dataColumns(table);
  let all: Successor[] = old.map((column) => ({ column, was: column }));
  switch (action.kind) {
    case 'addColumns':
      for (const added of action.columns) all = await withNew(table, all, added, ctx);
      return all;
    case 'changeColumns':
      for (const change of action.changes) all = await withChange(table, all, change, ctx);
      return all;
    case 'renameColumn':
      return withChange(table, all, { column: action.column, newName: action.to }, ctx);
    case 'dropColumns':
      requireHive(table, 'dropping a column');
      for (const path of action.columns) {
        if (action.ifExists && findColumn(table.columns, at(path, 0), ctx) < 0) continue;
        all = all.toSpliced(dataPosition(table, all, path, ctx), 1);
      }
      return all;
    case 'replaceColumns':
      all = [];
      for (const definition of action.columns) {
        const was = old[findColumn(old, definition.name, ctx)];
        all.push({ column: { ...(await definedColumn(definition, ctx)), backfill: was?.backfill }, was });
      }
      return all;
  }
}

/** The formats in which the table has data. */
const formatsInUse = (table: Table, ctx: StatementContext): Promise<FormatKind[]> =>
  withSnapshot(table, ctx, {}, async (slices) => [
    ...new Set(
      slices.filter(({ files }) => files.length > 0).map(({ partition }) => formatKind(formatOf(table, partition))),
    ),
  ]);

/** Why files of a format would no longer give a column its values. */
function obstacle(table: Table, { column, was }: Successor, position: number, kind: FormatKind): string | undefined {
  if (!was) return undefined;
  if (!MATCHED_BY_NAME.includes(kind))
    return table.columns.indexOf(was) === position ? undefined : 'know it by its position';
  if (was.name.toLowerCase() !== column.name.toLowerCase()) return 'know it by its name';
  return TYPED.includes(kind) && !isWidening(was.type, column.type) ? `hold it as "${typeSql(was.type)}"` : undefined;
}

async function checkReadable(table: Table, successors: readonly Successor[], ctx: StatementContext): Promise<void> {
  for (const name of [...(table.bucketing?.columns ?? []), ...(table.bucketing?.sortColumns ?? [])]) {
    const stays = successors.some(
      ({ column, was }) => was?.name === name && column.name === name && typeName(column.type) === typeName(was.type),
    );
    if (!stays) throw refusal(table, `change ${quoteName(name)}`, 'its buckets depend on it');
  }
  const isAtRisk = (kind: FormatKind): boolean => successors.some((each, i) => obstacle(table, each, i, kind));
  for (const kind of isAtRisk('parquet') || isAtRisk('hiveText') ? await formatsInUse(table, ctx) : []) {
    for (const [position, successor] of successors.entries()) {
      const reason = obstacle(table, successor, position, kind);
      if (!reason) continue;
      throw refusal(
        table,
        `change ${quoteName(successor.was?.name ?? '')} so`,
        `its ${kind} files ${reason}. Use CREATE OR REPLACE TABLE … AS SELECT`,
      );
    }
  }
}

export function alterColumns(name: Name, action: ColumnAlteration, ctx: StatementContext): Promise<void> {
  return retrying(async () => {
    const found = await existingTable(name, 'ALTER TABLE', ctx);
    await withTransaction(ctx, (tx) =>
      withLocks([found], ctx, async () => {
        const before = await currentRecord(found, ctx);
        const successors = await successorsOf(before, action, ctx);
        const changed = { ...before, columns: [...successors.map(({ column }) => column), ...partitionFields(before)] };
        checkTable(changed, ctx);
        await checkReadable(before, successors, ctx);
        const after = shapeOf(changed) === shapeOf(before) ? changed : withoutStatistics(changed);
        await tx.commit([before.location], ctx.signal, async () => tx.add({ kind: 'table', before, after }));
      }),
    );
  });
}
