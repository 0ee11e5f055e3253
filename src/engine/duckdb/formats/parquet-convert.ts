// SQL that turns a Parquet column, as DuckDB reads it, into the table's type. It is the bare column wherever the
// two agree, so that filters and statistics reach the scan.

import type { RebaseMode } from '../../../config/settings/formats.js';
import { parquetDatetimeRebase, parquetInt96Conversion, parquetInt96Rebase } from '../../../config/settings/formats.js';
import { caseSensitive } from '../../../config/settings/sql.js';
import { callback } from '../../../functions/callback.js';
import { toInstantSql } from '../../../functions/datetime/zone.js';
import type { Env } from '../../../functions/declaration.js';
import { raise, typed } from '../../../functions/sql.js';
import { nullSql, physicalType, stringSql, structSql, valueSql } from '../../../sql/duckdb.js';
import {
  GREGORIAN_START,
  JULIAN_CENTURY,
  JULIAN_EPOCH,
  MODERN_ZONES_START,
  rebaseInstant,
} from '../../../storage/formats/calendar.js';
import { columnMismatch, fieldsOf, findField } from '../../../storage/formats/columns.js';
import { badOption, type Options } from '../../../storage/formats/options.js';
import type { Layout } from '../../../storage/formats/parquet/footer.js';
import { describeStored, isRawBinary, type Stored, type StoredLeaf } from '../../../storage/formats/parquet/schema.js';
import { DATE, type DataType, type DecimalType, isIntegral, STRING, TIMESTAMP } from '../../../types/data-type.js';
import { at } from '../../../types/errors.js';
import { zoneOf } from '../../../types/zone.js';
import { readVariantSql } from './parquet-variant.js';
import { convertEntries, convertItems } from './sql.js';

export interface ConversionContext {
  readonly env: Env;
  readonly layout: Layout;
  readonly options: Options;
  /** The scan reads byte arrays that have no annotation as text. */
  readonly binaryAsString: boolean;
  readonly column: string;
}

const ANCIENT = 'INCONSISTENT_BEHAVIOR_CROSS_VERSION.READ_ANCIENT_DATETIME';

function rebaseMode({ env, layout, options }: ConversionContext, { physical }: StoredLeaf): RebaseMode {
  const int96 = physical === 'INT96';
  if (layout.julian) return layout.julian[int96 ? 'int96' : 'datetimes'] ? 'LEGACY' : 'CORRECTED';
  const [key, setting] = int96
    ? ['int96RebaseMode', parquetInt96Rebase]
    : ['datetimeRebaseMode', parquetDatetimeRebase];
  const text = options.text(key) ?? env.settings.get(setting);
  const mode = setting.type.parse(text);
  if (!mode) throw badOption(key, text, setting.type.expected);
  return mode;
}

/** What `rebaseDays` adds to a date. */
function julianShiftSql(date: string): string {
  const century = `floor((${date} - ${valueSql(JULIAN_EPOCH, DATE)}) / ${JULIAN_CENTURY})`;
  const shift = `CAST(2 - ${century} + floor(${century} / 4) AS INTEGER)`;
  return `CASE WHEN ${date} < ${valueSql(GREGORIAN_START, DATE)} THEN ${shift} ELSE 0 END`;
}

function refuseBefore(sql: string, limit: string, { column }: ConversionContext): string {
  const failure = raise(
    ANCIENT,
    `The Parquet column ${column} has a value so old that its calendar is in doubt. ` +
      `Set ${parquetDatetimeRebase.key} and ${parquetInt96Rebase.key} to CORRECTED or LEGACY.`,
  );
  return `CASE WHEN ${sql} < ${limit} THEN ${failure} ELSE ${sql} END`;
}

function dateSql(sql: string, leaf: StoredLeaf, context: ConversionContext): string {
  const mode = rebaseMode(context, leaf);
  if (mode === 'EXCEPTION') return refuseBefore(sql, valueSql(GREGORIAN_START, DATE), context);
  return mode === 'LEGACY' ? `(${sql} + ${julianShiftSql(sql)})` : sql;
}

const rebasedSql = callback('rebase_instant', {
  params: [STRING, TIMESTAMP],
  returns: TIMESTAMP,
  run: (zone: string, instant: bigint) => rebaseInstant(instant, zoneOf(zone), zoneOf(zone), true),
});

function timestampSql(stored: string, leaf: StoredLeaf, type: DataType, context: ConversionContext): string {
  // A cast from TIMESTAMPTZ goes through ICU, which is ten times slower and uses the Julian calendar.
  const plain = leaf.utc || leaf.annotation === 'TIMESTAMP_NANOS' ? `make_timestamp(epoch_us(${stored}))` : stored;
  if (type.kind === 'timestamp_ntz') return plain;
  const { env, layout } = context;
  const local = leaf.physical === 'INT96' && !layout.byParquetMr && env.settings.get(parquetInt96Conversion);
  const sql = local ? toInstantSql(env.zone, plain) : plain;
  const mode = rebaseMode(context, leaf);
  if (mode === 'CORRECTED') return sql;
  const limit = valueSql(MODERN_ZONES_START, TIMESTAMP);
  if (mode === 'EXCEPTION') return refuseBefore(sql, limit, context);
  const zone = layout.julian?.zone ?? env.zone;
  return `CASE WHEN ${sql} < ${limit} THEN ${rebasedSql(stringSql(zone), sql)} ELSE ${sql} END`;
}

const INTEGER_DIGITS: Readonly<Record<string, number>> = { tinyint: 3, smallint: 5, int: 10, bigint: 20 };

function widensTo(from: DataType, to: DecimalType): boolean {
  const [digits, scale] =
    from.kind === 'decimal' ? [from.precision - from.scale, from.scale] : [INTEGER_DIGITS[from.kind], 0];
  return digits !== undefined && scale <= to.scale && digits <= to.precision - to.scale;
}

/** Undefined when Spark would not read the one as the other. */
function leafSql(sql: string, leaf: StoredLeaf, to: DataType, context: ConversionContext): string | undefined {
  if (leaf.physical === 'INT96' || leaf.annotation.startsWith('TIMESTAMP')) {
    return to.kind === 'timestamp' || to.kind === 'timestamp_ntz' ? timestampSql(sql, leaf, to, context) : undefined;
  }
  const from = leaf.type;
  if (!from) return undefined;
  if (from.kind === 'void') return nullSql(to);
  const exact = physicalType(from) === physicalType(to) && !/^(UINT|JSON)/.test(leaf.annotation);
  const cast = exact ? sql : typed(sql, to);
  const isText = from.kind === 'string' || (context.binaryAsString && isRawBinary(leaf));
  switch (to.kind) {
    case 'string':
      if (isText) return from.kind === 'string' ? cast : sql;
      return from.kind === 'binary' ? `decode(${sql})` : undefined;
    case 'binary':
      if (isText) return `encode(${sql})`;
      return from.kind === 'binary' ? sql : undefined;
    case 'date':
      if (from.kind === 'int') return dateSql(`(DATE '1970-01-01' + ${sql})`, leaf, context);
      return from.kind === 'date' ? dateSql(sql, leaf, context) : undefined;
    case 'timestamp_ntz':
      return from.kind === 'date' ? typed(dateSql(sql, leaf, context), to) : undefined;
    case 'decimal':
      return widensTo(from, to) ? cast : undefined;
    case 'double':
      return from.kind === 'double' || from.kind === 'float' || (isIntegral(from) && leaf.physical === 'INT32')
        ? cast
        : undefined;
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'yearMonth':
      return isIntegral(from) && leaf.physical === 'INT32' ? cast : undefined;
    case 'bigint':
    case 'dayTime':
      return isIntegral(from) ? cast : undefined;
    default:
      return from.kind === to.kind ? sql : undefined;
  }
}

export function convertSql(sql: string, stored: Stored, to: DataType, context: ConversionContext): string {
  const convert = (part: string, from: Stored, type: DataType): string => convertSql(part, from, type, context);
  const fields = fieldsOf(to);
  if (to.kind === 'void') return nullSql(to);
  if (stored.kind === 'list' && to.kind === 'array')
    return convertItems(sql, (item) => convert(item, stored.element, to.element));
  if (stored.kind === 'map' && to.kind === 'map') {
    return convertEntries(
      sql,
      (key) => convert(key, stored.key, to.key),
      (value) => convert(value, stored.value, to.value),
    );
  }
  if (stored.kind === 'struct' && fields) {
    const names = stored.fields.map((field) => field.name);
    // DuckDB reads a repeated group of one field, which is never NULL, as that field alone.
    const bare = stored.repeated && names.length === 1;
    const parts = fields.map(({ name, type }) => {
      const index = findField(names, name, context.env.settings.get(caseSensitive));
      if (index < 0) return nullSql(type);
      return convert(bare ? sql : `struct_extract_at(${sql}, ${index + 1})`, at(stored.fields, index).stored, type);
    });
    return bare ? structSql(parts) : `CASE WHEN ${sql} IS NOT NULL THEN ${structSql(parts)} END`;
  }
  const converted =
    to.kind === 'variant'
      ? readVariantSql(sql, stored)
      : stored.kind === 'leaf'
        ? leafSql(sql, stored, to, context)
        : undefined;
  if (converted === undefined) throw columnMismatch(context.column, describeStored(stored), to);
  return converted;
}
