// Which reader and writer a table's provider, SerDe and input format stand for.
import type { StorageFormat } from '../../catalog/catalog.js';
import { HIVE_JSON_SERDE, IO, LAZY_SIMPLE_SERDE, SERDE, STORED_AS, TEXT_INPUT } from '../../catalog/hive-classes.js';
import { SkepError, UnsupportedError } from '../../types/errors.js';

export type FormatKind =
  | 'parquet'
  | 'orc'
  | 'avro'
  | 'csv'
  | 'json'
  | 'text'
  | 'hiveText'
  | 'openCsv'
  | 'regex'
  | 'hiveJson'
  /** A SerDe written as a JavaScript module: `/path/serde.mjs#export`. */
  | 'module';

export { LAZY_SIMPLE_SERDE };

const SERDE_KINDS = new Map<string, FormatKind>([
  [LAZY_SIMPLE_SERDE, 'hiveText'],
  [`${SERDE}.OpenCSVSerde`, 'openCsv'],
  [`${SERDE}.RegexSerDe`, 'regex'],
  ['org.apache.hadoop.hive.contrib.serde2.RegexSerDe', 'regex'],
  [HIVE_JSON_SERDE, 'hiveJson'],
  ['org.apache.hive.hcatalog.data.JsonSerDe', 'hiveJson'],
  [`${IO}.parquet.serde.ParquetHiveSerDe`, 'parquet'],
  ['parquet.hive.serde.ParquetHiveSerDe', 'parquet'],
  [`${IO}.orc.OrcSerde`, 'orc'],
  [`${SERDE}.avro.AvroSerDe`, 'avro'],
]);

const PROVIDERS = new Map<string, FormatKind>([
  ...(['parquet', 'orc', 'avro', 'csv', 'json', 'text'] as const).flatMap((kind) =>
    [
      kind,
      `org.apache.spark.sql.${kind}`,
      `org.apache.spark.sql.execution.datasources.${kind}`,
      `org.apache.spark.sql.execution.datasources.${kind}.${kind}fileformat`,
    ].map((name) => [name, kind] as const),
  ),
  ['org.apache.spark.sql.hive.orc', 'orc'],
  ['com.databricks.spark.csv', 'csv'],
  ['com.databricks.spark.avro', 'avro'],
]);

const OTHER_PROVIDERS = /^(xml|jdbc|binaryfile|image|libsvm|kafka|noop)$|delta|iceberg|hudi|paimon|\.jdbc/;

const MODULE_SERDE = /\.[cm]?js(#[\w$]+)?$/;

const NEEDS_SPARK = 'It needs the Spark engine.';

/** The format of `STORED AS name`. */
export function storedAs(name: string): StorageFormat {
  const classes = STORED_AS.get(name.toLowerCase().replace(/^(parquet|orc|avro)file$/, '$1'));
  if (!classes) {
    const known = [...STORED_AS.keys()].join(', ').toUpperCase();
    throw new SkepError('INVALID_STATEMENT_OR_CLAUSE', `STORED AS takes one of ${known}, not ${name}.`);
  }
  const [serde, inputFormat, outputFormat] = classes;
  return { provider: 'hive', serde, inputFormat, outputFormat, options: {} };
}

/** The kind of a data source's name, if Skep reads it. */
export const providerKind = (provider: string): FormatKind | undefined => PROVIDERS.get(provider.toLowerCase());

/** Refuses, by name, what Skep cannot read. */
export function formatKind({ provider, serde = LAZY_SIMPLE_SERDE, inputFormat }: StorageFormat): FormatKind {
  if (provider !== 'hive') {
    const kind = providerKind(provider);
    if (kind) return kind;
    if (OTHER_PROVIDERS.test(provider)) throw new UnsupportedError(`the data source ${provider}`, NEEDS_SPARK);
    throw new SkepError(
      'DATA_SOURCE_NOT_FOUND',
      `There is no data source named ${provider}. Skep has parquet, csv, json, text, orc and avro.`,
    );
  }
  const kind = MODULE_SERDE.test(serde) ? 'module' : SERDE_KINDS.get(serde);
  if (!kind) throw new UnsupportedError(`the SerDe ${serde}`, NEEDS_SPARK);
  if (inputFormat !== undefined && !readsInput(kind, inputFormat)) {
    throw new UnsupportedError(`the input format ${inputFormat} with the SerDe ${serde}`, NEEDS_SPARK);
  }
  return kind;
}

/** Table formats such as Hudi pair Parquet's SerDe with an input format of their own, which picks among the files. */
function readsInput(kind: FormatKind, inputFormat: string): boolean {
  // CREATE TABLE gives a SerDe that comes without STORED AS the text input format.
  if (inputFormat === TEXT_INPUT) return true;
  return inputFormat === STORED_AS.get(kind)?.[1] || (kind === 'parquet' && inputFormat.startsWith('parquet.hive.'));
}
