// Parquet files from which Spark reads every type back.
import { SPARK_VERSION } from '../../../config/install.js';
import { parquetCodec } from '../../../config/settings/formats.js';
import type { Settings } from '../../../config/settings.js';
import { fieldSql, identifierSql, stringSql } from '../../../sql/duckdb.js';
import { fieldsOf } from '../../../storage/formats/columns.js';
import type { Options } from '../../../storage/formats/options.js';
import { SPARK_SCHEMA_KEY, SPARK_VERSION_KEY } from '../../../storage/formats/parquet/codes.js';
import { type DataType, type Field, withoutBounds } from '../../../types/data-type.js';
import { SkepError, UnsupportedError } from '../../../types/errors.js';
import { sparkJsonOfSchema } from '../../../types/spark-json.js';
import type { FormatIo, WriteRequest } from './contract.js';
import { storedVariantSql } from './parquet-variant.js';
import { convertEntries, convertItems, copyRows } from './sql.js';

export function parquetCodecOf(options: Options, settings: Settings): string {
  const name = options.text('compression', 'parquet.compression') ?? settings.get(parquetCodec);
  const codec = parquetCodec.type.parse(name);
  if (codec) return codec === 'none' ? 'uncompressed' : codec === 'lz4' ? 'lz4_raw' : codec;
  throw new SkepError(
    'CODEC_NOT_AVAILABLE.WITH_AVAILABLE_CODECS_SUGGESTION',
    `Parquet cannot be written with the codec ${name}. Use ${parquetCodec.type.expected}.`,
  );
}

/** DuckDB would rename such fields without a word. */
function checkNames(fields: readonly Field[]): void {
  const names = new Set(fields.map(({ name }) => name.toLowerCase()));
  if (names.size < fields.length || names.has('')) {
    throw new UnsupportedError('writing Parquet fields whose names are empty or differ only by case');
  }
}

/** A value in the form that the file should hold: structs under their own names, instants marked as such. */
function storedSql(sql: string, type: DataType): string {
  const fields = fieldsOf(type);
  if (fields) {
    checkNames(fields);
    const parts = fields.map(
      (field, i) => `${identifierSql(field.name)} := ${storedSql(fieldSql(sql, i), field.type)}`,
    );
    return `CASE WHEN ${sql} IS NOT NULL THEN struct_pack(${parts.join(', ')}) END`;
  }
  switch (type.kind) {
    case 'timestamp':
      return `make_timestamptz(epoch_us(${sql}))`;
    case 'variant':
      return storedVariantSql(sql);
    case 'array':
      return convertItems(sql, (item) => storedSql(item, type.element));
    case 'map':
      return convertEntries(
        sql,
        (key) => storedSql(key, type.key),
        (value) => storedSql(value, type.value),
      );
    default:
      return sql;
  }
}

export function writeParquet(request: WriteRequest, options: Options, io: FormatIo): Promise<number> {
  checkNames(request.schema);
  if (options.text('parquet.encryption.footer.key', 'parquet.encryption.column.keys') !== undefined) {
    throw new UnsupportedError('writing encrypted Parquet', 'Use the Spark engine.');
  }
  const schema = request.schema.map((field) => ({ ...field, type: withoutBounds(field.type) }));
  const columns = schema.map(({ name, type }, i) => `${storedSql(`c${i}`, type)} AS ${identifierSql(name)}`);
  // The version tells Spark that dates are Gregorian throughout; the schema holds the types that Parquet lacks.
  const metadata = [
    `${stringSql(SPARK_VERSION_KEY)}: ${stringSql(SPARK_VERSION)}`,
    `${stringSql(SPARK_SCHEMA_KEY)}: encode(${stringSql(sparkJsonOfSchema(schema))})`,
  ];
  const codec = parquetCodecOf(options, io.env.settings);
  const format = `FORMAT parquet, COMPRESSION '${codec}', KV_METADATA {${metadata.join(', ')}}`;
  // To keep the order, DuckDB copies every row once more.
  return copyRows(request, columns, request.anyOrder ? `${format}, PRESERVE_ORDER false` : format, io);
}
