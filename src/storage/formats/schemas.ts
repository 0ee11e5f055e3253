// The column types that each format can hold.
import type { StorageFormat } from '../../catalog/catalog.js';
import { containsType, type DataType, type Field, isAnsiInterval, isNested } from '../../types/data-type.js';
import { SkepError } from '../../types/errors.js';
import { quoteName, typeSql } from '../../types/type-names.js';
import { type FormatKind, formatKind } from './kinds.js';

const beyondHive = (type: DataType): boolean => isAnsiInterval(type) || type.kind === 'variant';
const isFlatText = (type: DataType): boolean => !isNested(type) && !beyondHive(type) && type.kind !== 'binary';

const HOLDS: Readonly<Record<FormatKind, (type: DataType) => boolean>> = {
  parquet: () => true,
  json: (type) => type.kind !== 'union',
  csv: (type) => !isNested(type) && type.kind !== 'void' && type.kind !== 'variant',
  text: (type) => type.kind === 'string',
  orc: (type) => type.kind !== 'void' && type.kind !== 'variant',
  avro: (type) => type.kind !== 'variant',
  hiveText: (type) => !beyondHive(type),
  hiveJson: (type) => !beyondHive(type) && type.kind !== 'binary' && type.kind !== 'union',
  openCsv: isFlatText,
  regex: isFlatText,
  module: () => true,
};

const neverStored = (type: DataType): boolean =>
  type.kind === 'calendarInterval' || (type.kind === 'struct' && type.fields.length === 0);

/** Refuses columns that the format cannot hold. */
export function checkSchema(format: StorageFormat, schema: readonly Field[]): void {
  const kind = formatKind(format);
  const name = format.provider === 'hive' ? (format.serde?.split('.').at(-1) ?? 'Hive text') : format.provider;
  const bad = schema.find(({ type }) => containsType(type, (part) => neverStored(part) || !HOLDS[kind](part)));
  if (bad) {
    const detail = `The ${name} format cannot hold the column ${quoteName(bad.name)} of the type "${typeSql(bad.type)}".`;
    throw new SkepError('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', detail);
  }
  if (kind === 'text' && schema.length > 1) {
    throw new SkepError(
      'UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE',
      `The text format holds one column, not ${schema.length}.`,
    );
  }
}
