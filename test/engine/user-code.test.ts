import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { packageRoot } from '../../src/config/install.js';
import { processStamp } from '../../src/config/process.js';
import { fixtures, runIn, useSkep } from '../support/sql.js';

const MODULE = `
import { writeFileSync } from 'node:fs';
const scalar = (params, returns, evaluate) => ({ params, returns, evaluate });
export const twice = scalar(['int'], 'bigint', (n) => n && n * 2);
export const later = scalar(['int'], 'int', async (n) => n + 1);
export const shown = scalar(undefined, 'string', (...args) => args.map((a) => a?.constructor.name ?? 'null').join());
export const nested = scalar(
  ['struct<d: date, t: timestamp, m: map<string, array<decimal(5,2)>>, b: binary>'],
  'struct<d: date, t: timestamp, m: map<string, array<decimal(5,2)>>, b: binary>',
  (value) => value,
);
export const money = scalar(['double'], 'decimal(4,2)', (x) => x);
export const throws = scalar(['bigint'], 'int', (n) => { if (n === 3000n) throw new RangeError('too far'); return 1; });
export const spins = scalar(['string'], 'int', (path) => { writeFileSync(path, ''); for (;;); });
export const exits = scalar([], 'int', () => process.exit(7));
export const hoards = scalar([], 'int', () => { for (const all = []; ; ) all.push({ n: all.length }); });
export const total = { params: ['int'], returns: 'int', init: () => 0, update: (sum, n) => sum + n, finish: (sum) => sum };
export const upTo = { params: ['int'], columns: 'n int', *rows(n) { for (let i = 1; i <= n; i++) yield [i]; } };
export const none = { columns: 'n int', rows: () => null };
export const plain = (x) => x;
export const untyped = scalar(['int'], 'whole number', (n) => n);
export const picky = { deserialize: (line) => JSON.parse(line) };
`;

describe('JavaScript', () => {
  const skep = useSkep({ 'skep.userCode.memoryLimit': '32m' });
  const write = (name, text) => {
    writeFileSync(join(skep.folder, name), text);
    return join(skep.folder, name);
  };
  const create = (name, path = join(skep.folder, 'm.mjs')) =>
    skep.run(`CREATE OR REPLACE TEMPORARY FUNCTION ${name} AS '${name}' USING FILE '${path}'`);
  beforeAll(async () => {
    write('m.mjs', MODULE);
    for (const name of 'twice later shown nested money throws spins exits hoards total upTo none'.split(' '))
      await create(name);
  });

  test.each([
    ["SELECT twice('4'), twice(NULL), later(later(1))", '8, NULL, 3'],
    ['SELECT count(*) FROM range(10000) WHERE twice(id) = id * 2', '10000'],
    ['SELECT twice(sum(twice(id))) FROM range(4) GROUP BY twice(id % 2) ORDER BY twice(sum(id))', '8; 16'],
    ['SELECT a.id, b.id FROM range(3) a JOIN range(3) b ON twice(a.id) = b.id ORDER BY 1', '0, 0; 1, 2'],
    ['SELECT twice(id) FROM range(0)', ''],
    [
      "SELECT shown(1, 1L, 1.5, DATE'2020-01-01', array(1), map(1, 2), struct(1), NULL)",
      'Number,BigInt,String,Date,Array,Map,Object,null',
    ],
    [
      "SELECT nested(struct(DATE'1969-12-31' d, TIMESTAMP'1960-01-01 01:02:03.456' t, map('k', array(1.25, NULL)) m, X'41' b))",
      '{"d":1969-12-31,"t":1960-01-01 01:02:03.456,"m":{"k":[1.25,null]},"b":A}',
    ],
    ['SELECT money(1.005D), money(-1e-7)', '1.01, 0.00'],
    [
      'SELECT id % 2, total(id), total(DISTINCT id % 4), total(id) FILTER (WHERE id > 4) FROM range(6) GROUP BY 1 ORDER BY 1',
      '0, 6, 2, 0; 1, 9, 4, 5',
    ],
    ['SELECT total(id) FROM range(0)', '0'],
    ['SELECT total(id) OVER (ORDER BY id) FROM range(4) ORDER BY id', '0; 1; 3; 6'],
    ['SELECT id, n FROM range(3) LATERAL VIEW OUTER upTo(id) t ORDER BY id, n', '0, NULL; 1, 1; 2, 1; 2, 2'],
    ['SELECT count(*) FROM none()', '0'],
    ['SELECT upTo(2)', '1; 2'],
    ['SELECT * FROM upTo(2)', '1; 2'],
  ])('%s', async (sql, expected) => {
    expect(await skep.text(sql)).toBe(expected);
  });

  test.each([
    ['SELECT throws(id) FROM range(5000)', /throws failed: RangeError: too far \(.*m\.mjs, line 13\)/],
    ['SELECT money(100D)', /100 is not a value of the type DECIMAL\(4,2\)/],
    ['SELECT later(2147483647)', /2147483648 is not a value of the type INT/],
    ['SELECT exits()', /exited with code 7/],
    ['SELECT hoards()', /skep.userCode.memoryLimit/],
    ['SELECT twice(1, 2)', /WRONG_NUM_ARGS/],
    ['SELECT transform(array(1), x -> twice(x))', /UNSUPPORTED_FEATURE/],
  ])('%s fails alone, and leaves nothing', async (sql, message) => {
    await expect(skep.run(sql)).rejects.toThrow(message);
    expect(await skep.text('SELECT twice(1)')).toBe('2');
    const stages = "SELECT table_name FROM duckdb_tables() WHERE table_name LIKE 'stage%'";
    expect(await skep.runtime.duck.rows(stages, [])).toEqual([]);
  });

  test('a loop holds up no one, and is ended by a cancel', async () => {
    const mark = join(skep.folder, 'spinning');
    const control = new AbortController();
    const spinning = runIn(skep.session, `SELECT spins('${mark}')`, control.signal);
    await expect.poll(() => existsSync(mark), { timeout: 60_000 }).toBe(true);
    expect(await skep.text('SELECT twice(2)')).toBe('4');
    control.abort(new Error('cancelled by the test'));
    await expect(spinning).rejects.toThrow('cancelled by the test');
  });

  test('a loop is ended by the time limit, even as its module loads', async () => {
    await skep.run('SET skep.userCode.timeout=300ms');
    await expect(skep.run(`SELECT spins('${skep.folder}/again')`)).rejects.toThrow('skep.userCode.timeout');
    await expect(create('f', write('loop.mjs', 'for (;;);'))).rejects.toThrow('skep.userCode.timeout');
    await skep.run('RESET skep.userCode.timeout');
  });

  test('what is no function is refused when it is created', async () => {
    await expect(create('absent')).rejects.toThrow(/absent/);
    await expect(create('plain')).rejects.toThrow('must be an object with `evaluate`');
    await expect(create('untyped')).rejects.toThrow('bad type');
    await expect(create('f', write('bad.mjs', 'export const = 1'))).rejects.toThrow(/bad\.mjs failed: SyntaxError/);
  });

  test("a SerDe's failure names the file", async () => {
    const path = write('lines.txt', '[1]\nnonsense\n');
    await skep.run(`CREATE TABLE picky (n INT) ROW FORMAT SERDE '${skep.folder}/m.mjs#picky'`);
    await expect(skep.run('INSERT INTO picky VALUES (1)')).rejects.toThrow('no serialize method');
    await skep.run(`LOAD DATA LOCAL INPATH '${path}' INTO TABLE picky`);
    await expect(skep.run('SELECT * FROM picky')).rejects.toThrow(/reading \S*picky\/lines\.txt, failed: SyntaxError/);
  });

  test('a permanent function survives a restart, and follows its file', async () => {
    const source = (n) => `export default { returns: 'int', evaluate: () => ${n} };`;
    await skep.run(`CREATE FUNCTION answer AS 'default' USING FILE '${write('kept.mjs', source(1))}'`);
    await skep.restart();
    expect(await skep.text('SELECT answer()')).toBe('1');
    write('kept.mjs', source(2));
    expect(await skep.text('SELECT default.answer()')).toBe('2');
  });
});

const DELIMITED = "ROW FORMAT DELIMITED FIELDS TERMINATED BY ','";
const OPEN_CSV = "ROW FORMAT SERDE 'org.apache.hadoop.hive.serde2.OpenCSVSerde'";

fixtures('TRANSFORM', [
  ["SELECT TRANSFORM('x', NULL, 2.50) USING 'cat'", 'x, \\N\t2.50', 'string, string'],
  ["SELECT TRANSFORM(array(4, 5), map('k', 6)) USING 'cat -v' AS (a, b)", '4^B5, k^C6'],
  ["SELECT TRANSFORM('p\\tq') USING 'cat' AS (a, b)", 'p, q'],
  ["SELECT TRANSFORM('ab') USING 'cat' AS (a CHAR(4))", 'ab'],
  ["SELECT TRANSFORM(array(4, 5), 'no') USING 'cat' AS (a ARRAY<INT>, b INT, c DATE)", '[4,5], NULL, NULL'],
  ["SELECT TRANSFORM(INTERVAL 2 DAYS, INTERVAL 14 MONTHS) USING 'cat' AS (a, b)", '2 00:00:00.000000000, 1-2'],
  ["SELECT TRANSFORM(INTERVAL 14 MONTHS) USING 'cat' AS (a INTERVAL YEAR TO MONTH)", '1-2'],
  [`SELECT TRANSFORM(7, '', NULL, 9) ${DELIMITED} USING 'cat' AS (a, b, c) ${DELIMITED}`, '7, , NULL'],
  [
    `SELECT TRANSFORM(' 1', 'yes', 'TRUE') ${DELIMITED} USING 'cat' AS (a INT, b BOOLEAN, c BOOLEAN) ${DELIMITED}`,
    'NULL, NULL, true',
  ],
  ["SELECT TRANSFORM(map('k', 1)) ROW FORMAT DELIMITED USING 'cat' AS (m)", '{"k":1}'],
  ["SELECT TRANSFORM('[1,2]') USING 'cat' AS (a ARRAY<INT>) ROW FORMAT DELIMITED", '[1,2]', 'array<int>'],
  [`SELECT TRANSFORM('a,b', 1) ${OPEN_CSV} USING 'cat' AS (line)`, '"a,b","1"'],
  ["SELECT TRANSFORM(id) USING 'head -2' AS (n INT) FROM range(200000)", '0; 1'],
  ["SELECT TRANSFORM(id) USING 'echo hello' AS (a) FROM range(0)", ''],
  ["SELECT TRANSFORM(1) USING 'true' AS (a)", ''],
  ["SELECT sum(n) FROM (SELECT TRANSFORM(id) USING 'cat' AS (n BIGINT) FROM range(100000))", '4999950000'],
]);

describe('a script', () => {
  const skep = useSkep();

  test('that fails shows its status and its complaint', async () => {
    const running = skep.run("SELECT TRANSFORM(1) USING 'echo 1 && echo out of jam >&2 && exit 3' AS (a)");
    await expect(running).rejects.toThrow(/status 3.*\nout of jam$/);
  });

  test('ends with its children when cancelled', async () => {
    const path = join(skep.folder, 'pid');
    const control = new AbortController();
    const sql = `SELECT TRANSFORM(1) USING 'sleep 600 & echo $! > ${path} && wait' AS (a)`;
    const running = runIn(skep.session, sql, control.signal);
    await expect.poll(() => existsSync(path) && readFileSync(path, 'utf8'), { timeout: 60_000 }).toMatch(/\n/);
    const pid = Number(readFileSync(path, 'utf8'));
    expect(processStamp(pid)).toBeDefined();
    control.abort(new Error('cancelled by the test'));
    await expect(running).rejects.toThrow('cancelled by the test');
    await expect.poll(() => processStamp(pid), { timeout: 60_000 }).toBeUndefined();
  });
});

describe('docs/user-code.md', () => {
  const skep = useSkep();

  test('gives the results it shows', async () => {
    const page = readFileSync(join(packageRoot, 'docs', 'user-code.md'), 'utf8');
    const script = [...page.matchAll(/```sql\n(.*?)```/gs)].map(([, block]) => block).join('');
    const steps = [...script.matchAll(/(.*?);\n(?:-- (.*?)\n)?/gs)];
    expect(steps.filter(([, , expected]) => expected)).toHaveLength(5);
    for (const [, sql, expected] of steps) {
      const text = await skep.text(sql.trim());
      if (expected) expect(text, sql).toBe(expected);
    }
  });
});
