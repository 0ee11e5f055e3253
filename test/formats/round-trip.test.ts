import { expect, test } from 'vitest';
import { seeded } from '../support/random.js';
import { useFiles } from './files.js';
import { columnsSql, rowsSql, textsSql, WRITTEN, without } from './samples.js';

const skep = useFiles({ 'spark.sql.session.timeZone': 'Asia/Kolkata' });
const JSON_SERDE = "ROW FORMAT SERDE 'org.apache.hadoop.hive.serde2.JsonSerDe'";

/** By default CSV and JSON keep milliseconds, and zone offsets to the minute. */
const PRECISE = `timestampFormat "yyyy-MM-dd HH:mm:ss.SSSSSS"`;
const precise = (clause) =>
  /^USING (csv|json)/.test(clause)
    ? clause.replace(/( OPTIONS \((.*)\))?$/, (_, __, given) => ` OPTIONS (${[PRECISE, given].filter(Boolean)})`)
    : clause;

test.each(Object.entries({ ...WRITTEN, JsonSerDe: [JSON_SERDE, without('ym', 'ds', 'v', 'bin')] }))(
  '%s gives back every type',
  async (_, [clause, all]) => {
    const columns = all.filter(([name]) => name !== 'ch');
    const name = await skep.table(`(${columnsSql(columns)}) ${precise(clause)}`, {});
    await skep.run(`INSERT INTO ${name} ${rowsSql(columns)}`);
    const texts = async (from) => (await skep.rows(textsSql(columns, from))).map((row) => JSON.stringify(row)).sort();
    const expected = await texts(`(${rowsSql(columns)})`);
    const hasNoNull = /USING text|OpenCSV/.test(clause);
    expect(await texts(name)).toEqual(
      hasNoNull ? expected.map((row) => row.replaceAll('null', '""')).sort() : expected,
    );
  },
);

const KEEPS_SPACES = "ignoreLeadingWhiteSpace 'false', ignoreTrailingWhiteSpace 'false'";

test.each([
  [String.raw`ROW FORMAT DELIMITED FIELDS TERMINATED BY ',' ESCAPED BY '\\'`, '\r\n\0'],
  [`USING csv OPTIONS (multiLine 'true', ${KEEPS_SPACES})`, '\n'],
  [`USING csv OPTIONS (escape '"', ${KEEPS_SPACES})`, '\0'],
  ['USING json', '\r\n\0'],
  [JSON_SERDE, '\r\n\0'],
])('%s gives back any string', async (clause, more) => {
  const random = seeded(5);
  const alphabet = [...`aN,"'\\ #é🐝\t\x01\x02${more}`];
  const strings = Array.from({ length: 300 }, () =>
    Array.from({ length: 1 + random.below(6) }, () => random.pick(alphabet)).join(''),
  );
  const name = await skep.table(`(s STRING, n INT, t STRING) ${clause}`, {});
  const rows = strings.map((text, i) => `(X'${Buffer.from(text).toString('hex')}', ${i})`);
  await skep.run(`INSERT INTO ${name} SELECT string(b), n, string(b) FROM VALUES ${rows} AS t(b, n)`);
  expect(await skep.rows(`SELECT s, t FROM ${name} ORDER BY n`)).toEqual(strings.map((text) => [text, text]));
});
