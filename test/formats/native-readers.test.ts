// A survey lets DuckDB's own readers take a file. Whatever it lets through must read as the decoders would read it.
import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect, isDeepStrictEqual } from 'node:util';
import { expect, test } from 'vitest';
import { formatIo } from '../../src/commands/table/layout.js';
import { decodeFiles } from '../../src/engine/duckdb/formats/decode/scan.js';
import { readFiles } from '../../src/engine/duckdb/formats/index.js';
import { parserOptions, parseSchema } from '../../src/sql/parser/index.js';
import { storedAs } from '../../src/storage/formats/kinds.js';
import { STRING } from '../../src/types/data-type.js';
import { seeded } from '../support/random.js';
import { useSkep } from '../support/sql.js';

const skep = useSkep({ 'spark.sql.session.timeZone': 'Europe/Berlin' });
const FILES = 120;

/** For each type: ordinary spellings, then ones near the edge of what either side takes. */
const SPELLINGS = {
  TINYINT: ['0 7 -128', '128 - -- 1- -0 007 1.5 +1 1e1 1_0 0x1'],
  BIGINT: ['1 -9007199254740993', '9223372036854775807 9223372036854775808 -9223372036854775808 - 1.0 00'],
  FLOAT: ['1.5 -2 1e10', '1e39 -1e39 1e-50 . 1. .5 -.5 e 1e 1e- e5 - -0 1.2.3 NaN inf 1d 16777217'],
  DOUBLE: [
    '0.1 1E-7 123456789012345678901',
    '1e309 -1e309 1e-400 . -. 1.e1 .e1 1e1.5 1e1e1 - -0 -0.0 Infinity 4.9e-324',
  ],
  'DECIMAL(5,2)': ['1 -1.5 999.99', '999.995 1000 0.005 -0.005 0.0049999 . -. 1. .5 - 1-1 1..1 1e1 0000001.1 -0.001'],
  BOOLEAN: ['true false', 'TRUE t 1 yes falſe'],
  DATE: [
    '2024-02-29 0001-01-01',
    '2023-02-29 1900-02-29 2020-04-31 2020-1-1 1582-10-10 0000-01-01 2020-13-01 2020 epoch 2020-01-01T00:00:00',
  ],
  TIMESTAMP: [
    '2024-03-31_02:30:00 1960-01-01_00:00:00.123456789 2024-10-27T02:30:00',
    '2020-01-01T00:00:00.5Z 2020-01-01_24:00:00 2020-01-01_00:00:60 2020-01-01_00:00:00. 2020-01-01_00:00:00+01 2020-01-01 0100-01-01_00:00:00',
  ],
  TIMESTAMP_NTZ: ['2024-03-31_02:30:00.9999999', '2020-01-01T00:00:00 2020-01-01T00:00:00Z'],
  STRING: [
    'a é🐝 NA null',
    '\\N \\\\N a\\b " "" a"b "a"b "a,b" "a""b" "a\\"b" _ _a_ _"a" "a"_ #a \0 \ufeff \t \r \\ud83d \\u0000',
  ],
};
const TYPES = Object.keys(SPELLINGS);

function spelling(random, type) {
  const [ordinary, edgy] = SPELLINGS[type];
  if (random.below(12) === 0) return '';
  const text = random.pick((random.below(3) ? ordinary : edgy).split(' '));
  return /^(TIMESTAMP|STRING)/.test(type) ? text.replaceAll('_', ' ') : text;
}

function delimitedLine(random, types, quotes) {
  const fields = types
    .map((type) => spelling(random, type))
    .map((text) => (quotes && !random.below(4) ? `"${text}"` : text));
  return [fields.slice(1), [...fields, 'more'], [], [' ']][random.below(40)]?.join() ?? fields.join();
}

function jsonLine(random, types) {
  const scalar = (type) => {
    const text = spelling(random, type);
    const quoted = /^(STRING|DATE|TIME)/.test(type) !== (random.below(20) === 0);
    return text === '' ? 'null' : quoted ? `"${text}"` : text;
  };
  const value = (type) => {
    const [, wrapper, inner] = /^(ARRAY|MAP|STRUCT)<(?:STRING, |x: )?(.*)>$/.exec(type) ?? [];
    if (!wrapper || !random.below(20)) return scalar(/(?:<|: |, |^)([A-Z_]+(?:\(.*\))?)>*$/.exec(type)[1]);
    return wrapper === 'ARRAY' ? `[${value(inner)}]` : `{"${random.pick([...'xxxX'])}": ${value(inner)}}`;
  };
  const members = types.map(
    (type, i) => `"${random.below(20) ? `c${i}` : random.pick(['c0', 'C1', 'z'])}":${value(type)}`,
  );
  const object = `{${(random.below(2) ? members : members.reverse()).join()}}`;
  return ['', ' ', `[${object}]`, `${object} ${object}`, 'null', '{}'][random.below(60)] ?? object;
}

const source = (provider, options) => ({ provider, options: { mode: 'PERMISSIVE', ...options } });
const hive = (options) => ({ ...storedAs('textfile'), options: { 'field.delim': ',', ...options } });
const nested = (type) => [type, `ARRAY<STRUCT<x: ${type}>>`, `MAP<STRING, ${type}>`];
const unquoted = (random, types) => delimitedLine(random, types, false);
const quoted = (random, types) => delimitedLine(random, types, true);

const CASES = [
  ['Hive text', hive({}), unquoted, TYPES.map((type) => [type, 'STRING'])],
  [
    'Hive text with options',
    hive({ 'escape.delim': '\\', 'skip.header.line.count': '1' }),
    unquoted,
    [['STRING'], ['STRING', 'DATE']],
  ],
  [
    'Hive text whose NULL is empty',
    hive({ 'serialization.null.format': '' }),
    unquoted,
    [['STRING'], ['STRING', 'STRING']],
  ],
  ['CSV', source('csv', {}), quoted, TYPES.map((type) => [type, 'STRING'])],
  [
    'CSV with options',
    source('csv', { escape: '"', header: 'true', nullValue: 'NA', comment: '#' }),
    quoted,
    [['STRING'], ['STRING', 'FLOAT']],
  ],
  ['CSV without quotes', source('csv', { quote: '', multiLine: 'true' }), quoted, [['STRING'], ['STRING', 'STRING']]],
  ['JSON', source('json', {}), jsonLine, TYPES.map((type) => [type, 'STRING'])],
  [
    'nested JSON',
    source('json', {}),
    jsonLine,
    ['TINYINT', 'TIMESTAMP', 'STRING', 'DECIMAL(5,2)'].map((type) => nested(type).slice(1)),
  ],
];

test.each(CASES)('%s', async (title, format, makeLine, schemas) => {
  const random = seeded(title.length);
  const io = formatIo({ session: skep.session, signal: new AbortController().signal });
  for (const [index, types] of schemas.entries()) {
    const folder = join(skep.folder, `${title} ${index}`);
    mkdirSync(folder);
    const contents = new Map();
    const files = Array.from({ length: FILES }, (_, i) => {
      const lines = Array.from(
        { length: 1 + random.below(3) },
        () => makeLine(random, types) + random.pick(['\n', '\n', '\r\n']),
      );
      const path = join(folder, String(i));
      contents.set(path, random.below(5) ? lines.join('') : lines.join('').replace(/\r?\n$/, ''));
      writeFileSync(path, contents.get(path));
      return { path, size: statSync(path).size, modifiedAt: 0 };
    });
    const schema = parseSchema(types.map((type, i) => `c${i} ${type}`).join(), parserOptions(skep.session.settings));
    const request = { format, properties: {}, schema, files, wanted: [...schema.keys()], fileName: true };
    const rowsOf = async ({ sql, release }) => {
      const rows = await io.duck.rows(sql, [...schema.map(({ type }) => type), STRING]).finally(release);
      const byFile = new Map(files.map(({ path }) => [path, []]));
      for (const row of rows) byFile.get(row.at(-1)).push(row.slice(0, -1));
      return byFile;
    };
    const scan = await readFiles(request, io);
    expect(scan.sql, types.join()).toMatch(/read_(csv|json)/);
    const [routed, decoded] = [await rowsOf(scan), await rowsOf(await decodeFiles(request, io))];
    const differences = files
      .filter(({ path }) => !isDeepStrictEqual(routed.get(path), decoded.get(path)))
      .map(({ path }) =>
        inspect([contents.get(path), routed.get(path), decoded.get(path)], {
          depth: 6,
          breakLength: Infinity,
          compact: true,
        }),
      );
    expect.soft(differences.slice(0, 5), types.join()).toEqual([]);
  }
});
