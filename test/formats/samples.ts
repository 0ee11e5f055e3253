// Columns of every type with their awkward values, for round trips here and against Spark.

/** Name, type and values. Each column also gets a NULL. */
export const COLUMNS = [
  ['bo', 'BOOLEAN', ['true', 'false']],
  ['ti', 'TINYINT', ['-128', '127', '0']],
  ['si', 'SMALLINT', ['-32768', '32767']],
  ['i', 'INT', ['-2147483648', '2147483647', '7']],
  ['bi', 'BIGINT', ["'-9223372036854775808'", '9223372036854775807', '9007199254740993']],
  ['f', 'FLOAT', ['1.1', "'NaN'", "'-Infinity'", '3.4E38']],
  ['d', 'DOUBLE', ['0.1', "'Infinity'", '1.0E-300', '1.0E7']],
  ['d9', 'DECIMAL(9,2)', ['-9999999.99', '0.10', '0']],
  ['d18', 'DECIMAL(18,8)', ['9999999999.99999999', '-0.00000001']],
  ['d38', 'DECIMAL(38,10)', ['-9999999999999999999999999999.9999999999', '1.5']],
  ['s', 'STRING', ["'plain'", '\'a,b "c" \\\\ d\'', "'żółw 🐝'", "'#1'"]],
  ['vc', 'VARCHAR(5)', ["'abcde'", "'é'"]],
  ['ch', 'CHAR(4)', ["'ab'", "'abcd'"]],
  ['bin', 'BINARY', ["X'00FF0A'", "X'61'"]],
  ['dt', 'DATE', ["'2024-02-29'", "'1969-12-31'", "'1000-03-01'", "'9999-12-31'"]],
  [
    'ts',
    'TIMESTAMP',
    ["'2024-07-01 12:34:56.789'", "'1969-07-20 20:17:40.5'", "'1500-06-01 08:00:00'", "'2024-01-01 00:00:00.000001'"],
  ],
  ['ntz', 'TIMESTAMP_NTZ', ["'2024-03-10 02:30:00.123'", "'1960-01-01 00:00:00'"]],
  ['ym', 'INTERVAL YEAR TO MONTH', ["INTERVAL '-1-2' YEAR TO MONTH"]],
  ['ds', 'INTERVAL DAY TO SECOND', ["INTERVAL '1 02:03:04.5' DAY TO SECOND"]],
  ['a', 'ARRAY<INT>', ['array(1, NULL, 3)', 'array()']],
  ['m', 'MAP<STRING, DECIMAL(5,1)>', ["map('b', 1.5, 'c', NULL)", 'map()']],
  ['st', 'STRUCT<x: INT, y: STRING>', ["named_struct('x', 1, 'y', 'z')", "named_struct('x', NULL, 'y', NULL)"]],
  [
    'deep',
    'ARRAY<STRUCT<t: TIMESTAMP, m: MAP<STRING, ARRAY<DATE>>>>',
    ["array(named_struct('t', TIMESTAMP'2020-01-01 10:00:00', 'm', map('k', array(DATE'1200-01-01', NULL))), NULL)"],
  ],
  [
    'v',
    'VARIANT',
    [
      `parse_json('{"z":[1,"b",-1.5,1e300,null],"a":{"z":70000}}')`,
      "parse_json('7')",
      "DATE'2020-01-01'",
      "repeat('long', 80)",
    ],
  ],
];

const NESTED = ['a', 'm', 'st', 'deep'];
const BEYOND_HIVE = ['ntz', 'ym', 'ds', 'v'];
const SERDE = "ROW FORMAT SERDE 'org.apache.hadoop.hive.serde2.";

export const without = (...names) => COLUMNS.filter(([name]) => !names.includes(name));

/** The clause of each format that both Skep and Spark write, and the columns it can hold. */
export const WRITTEN = {
  parquet: ['USING parquet', COLUMNS],
  'Parquet with zstd': ["USING parquet OPTIONS (compression 'zstd')", without('v', ...NESTED)],
  "Hive's Parquet": ['STORED AS PARQUET', without(...BEYOND_HIVE)],
  'Hive text': ['STORED AS TEXTFILE', without(...BEYOND_HIVE)],
  'Hive text with its own delimiters': [
    String.raw`ROW FORMAT DELIMITED FIELDS TERMINATED BY ',' ESCAPED BY '\\' COLLECTION ITEMS TERMINATED BY '|'
      MAP KEYS TERMINATED BY '=' LINES TERMINATED BY '\n'`,
    without(...BEYOND_HIVE),
  ],
  OpenCSVSerde: [
    `${SERDE}OpenCSVSerde'`,
    [
      ['s', 'STRING', ['\'a,b "c"\'', "'żółw'"]],
      ['t', 'STRING', ["'x'"]],
    ],
  ],
  csv: ['USING csv', without('v', 'bin', ...NESTED)],
  'csv with options': [
    `USING csv OPTIONS (header 'true', sep ';', escape '"', nullValue 'NA', compression 'gzip', multiLine 'true')`,
    [...without('v', 'bin', ...NESTED), ['`two words`', 'STRING', ["'x\\ny'", "''"]]],
  ],
  json: ['USING json', COLUMNS],
  'json with gzip': ["USING json OPTIONS (compression 'gzip', ignoreNullFields 'false')", without('v')],
  text: ['USING text', [['value', 'STRING', ["'one, two'", "'żółw'"]]]],
};

export const columnsSql = (columns) => columns.map(([name, type]) => `${name} ${type}`).join(', ');

export function rowsSql(columns) {
  const count = Math.max(...columns.map(([, , values]) => values.length)) + 1;
  const cell = (type, value = 'NULL') => `CAST(${value} AS ${type.replace(/^(VAR)?CHAR.*/, 'STRING')})`;
  const row = (index) => columns.map(([name, type, values]) => `${cell(type, values[index])} AS ${name}`).join(', ');
  return Array.from({ length: count }, (_, index) => `SELECT ${row(index)}`).join(' UNION ALL ');
}

/** Every column as text, which no client's own conversions can blur. */
export const textsSql = (columns, from) =>
  `SELECT ${columns.map(([name, type]) => (type === 'BINARY' ? `hex(${name})` : `CAST(${name} AS STRING)`)).join(', ')} FROM ${from}`;
