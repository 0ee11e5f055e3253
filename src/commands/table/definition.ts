// The rules that a table's record must keep, whichever statement makes it.

import type { Bucketing, Column, Properties, Table } from '../../catalog/catalog.js';
import { tableLabel } from '../../catalog/errors.js';
import { checkSchema } from '../../engine/duckdb/formats/index.js';
import { repeatedName } from '../../sql/parser/names.js';
import { isCollated } from '../../types/collation.js';
import { childTypes, type DataType, type Field, isNested, isOrderable } from '../../types/data-type.js';
import { SkepError, UnsupportedError } from '../../types/errors.js';
import { quoteName, typeSql } from '../../types/type-names.js';
import type { StatementContext } from '../session.js';
import { dataColumns, findColumn, folderOf, partitionFields } from './layout.js';

const MAX_BUCKETS = 100_000;

/** The name of a table or a database is that of its folder too. */
export function checkName(name: string): void {
  if (/^\w+$/.test(name)) return;
  const detail = `${quoteName(name)} cannot name a table or a database: use letters, digits and underscores.`;
  throw new SkepError('INVALID_SCHEMA_OR_RELATION_NAME', detail);
}

export function checkDistinct(names: readonly string[]): void {
  const repeated = repeatedName(names);
  if (repeated !== undefined)
    throw new SkepError('COLUMN_ALREADY_EXISTS', `The column ${quoteName(repeated)} is named twice.`);
}

export function checkUnreserved(keys: readonly string[]): void {
  const reserved = keys.find(
    (key) => ['provider', 'location', 'owner', 'external'].includes(key) || key.startsWith('spark.sql.'),
  );
  if (reserved)
    throw new SkepError('UNSUPPORTED_FEATURE.SET_TABLE_PROPERTY', `The table property ${reserved} is reserved.`);
}

/** The property `comment` is the table's comment, and Hive's EXTERNAL says whether DROP TABLE spares the files. */
export function withProperties(table: Table, given: Properties): Table {
  checkUnreserved(Object.keys(given));
  const { comment = table.comment, EXTERNAL: external, ...added } = given;
  const kind = external === undefined ? table.kind : external.toUpperCase() === 'FALSE' ? 'managed' : 'external';
  return { ...table, kind, comment, properties: { ...table.properties, ...added } };
}

function namedColumns(table: Table, names: readonly string[], role: string, ctx: StatementContext): Column[] {
  checkDistinct(names);
  return names.map((name) => {
    const column = table.columns[findColumn(table.columns, name, ctx)];
    if (column) return column;
    throw new SkepError(
      'COLUMN_NOT_DEFINED_IN_TABLE',
      `The ${role} column ${quoteName(name)} is not in ${tableLabel(table)}.`,
    );
  });
}

/** Moves the named columns to the end, where partition columns belong. */
export function partitionedBy(table: Table, names: readonly string[], ctx: StatementContext): Table {
  const partitioning = namedColumns(table, names, 'partition', ctx);
  const columns = [...table.columns.filter((column) => !partitioning.includes(column)), ...partitioning];
  return { ...table, columns, partitionColumns: partitioning.map(({ name }) => name) };
}

export function bucketedBy(table: Table, bucketing: Bucketing | undefined, ctx: StatementContext): Table {
  if (!bucketing) return table;
  const { count } = bucketing;
  if (count < 1 || count > MAX_BUCKETS) {
    throw new SkepError('INVALID_BUCKET_COUNT', `A table has from 1 to ${MAX_BUCKETS} buckets, not ${count}.`);
  }
  const checked = (names: readonly string[], role: string): string[] =>
    namedColumns(table, names, role, ctx).map(({ name, type }) => {
      if (table.partitionColumns.includes(name)) {
        throw new SkepError(
          'INVALID_BUCKET_COLUMN',
          `The partition column ${quoteName(name)} cannot be a ${role} column.`,
          { sqlState: '42601' },
        );
      }
      if (isOrderable(type)) return name;
      throw new SkepError(
        'INVALID_BUCKET_COLUMN_DATA_TYPE',
        `A ${role} column cannot be of the type "${typeSql(type)}".`,
      );
    });
  return {
    ...table,
    bucketing: {
      count,
      columns: checked(bucketing.columns, 'bucket'),
      sortColumns: checked(bucketing.sortColumns, 'sort'),
    },
  };
}

function checkFieldNames(type: DataType): void {
  if (type.kind === 'struct') checkDistinct(type.fields.map(({ name }) => name));
  childTypes(type).forEach(checkFieldNames);
}

export function checkColumnNames(columns: readonly Field[]): void {
  checkFieldNames({ kind: 'struct', fields: columns });
}

/** Refuses a table that could not be written, or not read back faithfully. */
export function checkTable(table: Table, ctx: StatementContext): void {
  folderOf(table, ctx);
  checkColumnNames(table.columns);
  if (dataColumns(table).length === 0) {
    throw new SkepError('ALL_PARTITION_COLUMNS_NOT_ALLOWED', 'A table needs a column that is not a partition column.');
  }
  const arranging = [
    ...table.partitionColumns,
    ...(table.bucketing?.columns ?? []),
    ...(table.bucketing?.sortColumns ?? []),
  ];
  if (table.columns.some(({ name, type }) => arranging.includes(name) && isCollated(type))) {
    throw new UnsupportedError('collations on partition and bucket columns');
  }
  for (const { type } of partitionFields(table)) {
    if (isNested(type) || ['variant', 'calendarInterval', 'void'].includes(type.kind)) {
      throw new SkepError(
        'INVALID_PARTITION_COLUMN_DATA_TYPE',
        `A partition column cannot be of the type "${typeSql(type)}".`,
      );
    }
  }
  checkSchema(table.format, dataColumns(table));
}
