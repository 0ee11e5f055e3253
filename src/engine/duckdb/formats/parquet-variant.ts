// VARIANT columns of Parquet files, in SQL.
import { callback } from '../../../functions/callback.js';
import { bind } from '../../../functions/sql.js';
import { fieldSql } from '../../../sql/duckdb.js';
import { bytesOf } from '../../../storage/formats/bytes.js';
import type { Stored } from '../../../storage/formats/parquet/schema.js';
import { BINARY, structOf, VARIANT } from '../../../types/data-type.js';
import { SkepError } from '../../../types/errors.js';
import { binaryOfVariant, variantOfBinary } from './variant-binary.js';

const PARTS = ['value', 'metadata'];

const encodedSql = callback('variant_to_binary', {
  params: [VARIANT],
  returns: structOf(PARTS.map((name) => ({ name, type: BINARY }))),
  run: binaryOfVariant,
});

const decodedSql = callback('variant_of_binary', {
  params: [BINARY, BINARY],
  returns: VARIANT,
  run(value: Uint8Array, metadata: Uint8Array): string {
    try {
      return variantOfBinary(bytesOf(value), bytesOf(metadata));
    } catch (cause) {
      throw cause instanceof SkepError
        ? cause
        : new SkepError('MALFORMED_VARIANT', 'A stored VARIANT is damaged.', { cause });
    }
  },
});

/** A plain group of the two parts, as Spark 4.0 writes. DuckDB's own VARIANT would turn a JSON null into NULL. */
export const storedVariantSql = (sql: string): string =>
  `CASE WHEN ${sql} IS NOT NULL THEN ${bind(encodedSql(sql), (parts) => `struct_pack(${PARTS.map((name, i) => `"${name}" := ${fieldSql(parts, i)}`).join(', ')})`)} END`;

/** Undefined when the column holds something else. */
export function readVariantSql(sql: string, stored: Stored): string | undefined {
  const decoded = (parts: string): string => decodedSql(...PARTS.map((name) => `struct_extract(${parts}, '${name}')`));
  if (stored.kind === 'variant') {
    return `CASE WHEN ${sql} IS NOT NULL THEN ${bind(`CAST(variant_to_parquet_variant(${sql}) AS STRUCT(metadata BLOB, value BLOB))`, decoded)} END`;
  }
  const names = stored.kind === 'struct' ? stored.fields.map(({ name }) => name) : [];
  return names.length === PARTS.length && PARTS.every((name) => names.includes(name)) ? decoded(sql) : undefined;
}
