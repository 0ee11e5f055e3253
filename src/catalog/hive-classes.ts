// The Java classes by which a metastore names Hive's file formats.

export const IO = 'org.apache.hadoop.hive.ql.io';
export const SERDE = 'org.apache.hadoop.hive.serde2';
export const TEXT_INPUT = 'org.apache.hadoop.mapred.TextInputFormat';
const TEXT_OUTPUT = `${IO}.HiveIgnoreKeyTextOutputFormat`;
export const HIVE_JSON_SERDE = `${SERDE}.JsonSerDe`;

export const LAZY_SIMPLE_SERDE = `${SERDE}.lazy.LazySimpleSerDe`;

export const STORED_AS = new Map<string, readonly [serde: string, input: string, output: string]>([
  ['textfile', [LAZY_SIMPLE_SERDE, TEXT_INPUT, TEXT_OUTPUT]],
  ['jsonfile', [HIVE_JSON_SERDE, TEXT_INPUT, TEXT_OUTPUT]],
  [
    'parquet',
    [
      `${IO}.parquet.serde.ParquetHiveSerDe`,
      `${IO}.parquet.MapredParquetInputFormat`,
      `${IO}.parquet.MapredParquetOutputFormat`,
    ],
  ],
  ['orc', [`${IO}.orc.OrcSerde`, `${IO}.orc.OrcInputFormat`, `${IO}.orc.OrcOutputFormat`]],
  ['avro', [`${SERDE}.avro.AvroSerDe`, `${IO}.avro.AvroContainerInputFormat`, `${IO}.avro.AvroContainerOutputFormat`]],
  [
    'sequencefile',
    [LAZY_SIMPLE_SERDE, 'org.apache.hadoop.mapred.SequenceFileInputFormat', `${IO}.HiveSequenceFileOutputFormat`],
  ],
  ['rcfile', [`${SERDE}.columnar.LazyBinaryColumnarSerDe`, `${IO}.RCFileInputFormat`, `${IO}.RCFileOutputFormat`]],
]);
