// The numbers in Parquet's metadata.

export const MAGIC = 'PAR1';

export const PHYSICAL = ['BOOLEAN', 'INT32', 'INT64', 'INT96', 'FLOAT', 'DOUBLE', 'BINARY', 'FIXED'] as const;
export type Physical = (typeof PHYSICAL)[number];

export const REPETITION = { required: 0, optional: 1, repeated: 2 };

/** The older annotations ("converted types"), by their number. */
export const CONVERTED = [
  'UTF8',
  'MAP',
  'MAP_KEY_VALUE',
  'LIST',
  'ENUM',
  'DECIMAL',
  'DATE',
  'TIME_MILLIS',
  'TIME_MICROS',
  'TIMESTAMP_MILLIS',
  'TIMESTAMP_MICROS',
  'UINT_8',
  'UINT_16',
  'UINT_32',
  'UINT_64',
  'INT_8',
  'INT_16',
  'INT_32',
  'INT_64',
  'JSON',
  'BSON',
  'INTERVAL',
] as const;
export type Converted = (typeof CONVERTED)[number];

/** The newer annotations ("logical types"): the field of each in its union. */
export const LOGICAL = {
  UTF8: 1,
  MAP: 2,
  LIST: 3,
  ENUM: 4,
  DECIMAL: 5,
  DATE: 6,
  TIME: 7,
  TIMESTAMP: 8,
  INTEGER: 10,
  NULL: 11,
  JSON: 12,
  BSON: 13,
  UUID: 14,
  FLOAT16: 15,
  VARIANT: 16,
} as const;

/** The fields of a schema element. */
export const ELEMENT = {
  physical: 1,
  length: 2,
  repetition: 3,
  name: 4,
  children: 5,
  converted: 6,
  scale: 7,
  precision: 8,
  logical: 10,
} as const;

/** The fields of the footer. */
export const FOOTER = { version: 1, schema: 2, rows: 3, rowGroups: 4, metadata: 5, createdBy: 6 } as const;

export const SPARK_SCHEMA_KEY = 'org.apache.spark.sql.parquet.row.metadata';
export const SPARK_VERSION_KEY = 'org.apache.spark.version';
