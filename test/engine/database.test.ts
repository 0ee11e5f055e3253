import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Settings } from '../../src/config/settings.js';
import { DuckDatabase } from '../../src/engine/duckdb/database.js';
import { callback } from '../../src/functions/callback.js';
import { stringSql, valueSql } from '../../src/sql/duckdb.js';
import { batchOfRows, cellsOf, sliceBatch } from '../../src/types/batches.js';
import * as T from '../../src/types/data-type.js';
import { SkepError, UnsupportedError } from '../../src/types/errors.js';
import { typeName } from '../../src/types/type-names.js';

const folder = mkdtempSync(join(tmpdir(), 'skep-engine-'));
let duck: DuckDatabase;
beforeAll(async () => {
  duck = await DuckDatabase.open(new Settings(), folder);
});
afterAll(async () => {
  await duck.close();
  rmSync(folder, { recursive: true });
});

const ENDLESS = 'SELECT count(*) FROM range(1000000000000) WHERE hash(range) = 1';
const struct = (...types) => T.structOf(types.map((type, i) => ({ name: `n${i}`, type })));

async function drain(sql, options = {}) {
  const stream = await duck.stream(sql, options);
  const rows = [];
  for (let batch = await stream.next(); batch; batch = await stream.next()) rows.push(...cellsOf(batch));
  return rows;
}

// biome-ignore format: a table
const SAMPLES = [
  [T.VOID, []],
  [T.BOOLEAN, [true, false]],
  [T.TINYINT, [-128, 127]],
  [T.SMALLINT, [-32768, 7]],
  [T.INT, [-(2 ** 31), 0]],
  [T.BIGINT, [-(2n ** 63n), 2n ** 63n - 1n]],
  [T.FLOAT, [1.5, Number.NaN]],
  [T.DOUBLE, [-0, 1e300, Number.NEGATIVE_INFINITY]],
  [T.decimalOf(4, 1), [-9999n]],
  [T.decimalOf(9, 2), [999999999n]],
  [T.decimalOf(18, 0), [1n - 10n ** 18n]],
  [T.decimalOf(38, 10), [1n - 10n ** 38n, -1n, 2n ** 64n]],
  [T.STRING, ['', 'twelve bytes', 'thirteen byte', 'é', 'a\0b', `\uFEFFlong\0${'😀'.repeat(40)}`]],
  [T.BINARY, [Buffer.alloc(0), Buffer.from([255, 0]), Buffer.alloc(20, 200)]],
  [T.DATE, [-719162, 20000]],
  [T.TIMESTAMP, [-1n, 1700000000000000n]],
  [T.YEAR_MONTH, [-13]],
  [T.DAY_TIME, [86400000000n]],
  [T.CALENDAR_INTERVAL, [{ months: -1, days: 2, micros: -3n }]],
  [T.arrayOf(T.arrayOf(T.STRING)), [[], [null, [], ['a', null, 'a rather long string']]]],
  [T.mapOf(T.STRING, T.arrayOf(T.INT)), [[], [['a', [1, null]], ['b', null]]]],
  [T.arrayOf(struct(T.INT, struct(T.STRING))), [[[1, ['x']], null, [null, null], [2, [null]]]]],
  [struct(), [[]]],
  [{ kind: 'union', alternatives: [T.INT, T.STRING] }, [[1, null, 'x']]],
];

describe.each(SAMPLES.map(([type, values], i) => [typeName(type), type, [...values, null], i]))(
  '%s',
  (_, type, values, index) => {
    test('is read as its literal says', async () => {
      const sql = `VALUES ${values.map((value) => `(${valueSql(value, type)})`).join(', ')}`;
      expect((await duck.rows(sql, [type])).map(([value]) => value)).toEqual(values);
    });

    test('survives a table and a callback, over several chunks', async () => {
      const rows = Array.from({ length: 4200 }, (_, i) => [values[i % values.length]]);
      await duck.append(`t${index}`, [type], [rows]);
      const same = callback('test_same', { params: [type], returns: type, run: (value) => value });
      const read = [];
      for await (const some of duck.rowChunks(`SELECT ${same('c0')} FROM t${index}`, [type])) read.push(...some);
      expect(read).toEqual(rows);
    });
  },
);

test('a column of another type than asked for is refused', async () => {
  await expect(duck.rows('SELECT 1', [T.STRING])).rejects.toThrow('is INTEGER, not VARCHAR');
});

test('a failed append leaves no table', async () => {
  function* rows() {
    yield [[1]];
    throw new Error('source broke');
  }
  await expect(duck.append('broken', [T.INT], rows())).rejects.toThrow('source broke');
  await duck.append('broken', [T.INT], [[[2]]]);
  expect(await duck.rows('FROM broken', [T.INT])).toEqual([[2]]);
});

describe('streams', () => {
  test('carry strings of every length, shuffled in memory, and NULLs', async () => {
    const rows = await drain(`SELECT range, CASE WHEN range % 7 > 0 THEN repeat('x', range % 150) || range END,
      nullif(range % 3, 0) / 2 FROM range(5000) ORDER BY hash(range)`);
    expect(rows).toHaveLength(5000);
    const expected = rows
      .map(([id]) => Number(id))
      .map((n) => [BigInt(n), n % 7 ? 'x'.repeat(n % 150) + n : null, (n % 3) / 2 || null]);
    expect(rows).toEqual(expected);
  });

  test('fail with the real error when it comes late', async () => {
    const stream = await duck.stream('SELECT CAST(range AS INTEGER) * 2300 FROM range(2000000)');
    const read = async () => {
      while (await stream.next());
    };
    await expect(read()).rejects.toMatchObject({ errorClass: 'ARITHMETIC_OVERFLOW' });
  });

  test('fail, and do not just end, when cancelled between batches', async () => {
    const control = new AbortController();
    const stream = await duck.stream('FROM range(1000000000000)', { signal: control.signal });
    await stream.next();
    control.abort(new Error('stop'));
    await expect(stream.next().then(() => stream.next())).rejects.toThrow('stop');
  });

  test('can be closed while a fetch waits', async () => {
    const stream = await duck.stream('FROM range(1000000000000) WHERE range < 500000 OR hash(range) = 1');
    const reading = (async () => {
      while (await stream.next());
    })().catch((error) => error);
    await new Promise((resolve) => setTimeout(resolve, 100));
    await Promise.all([stream.close(), stream.close(), reading]);
    expect(await drain('SELECT 1')).toEqual([[1]]);
  });

  test('slice at any row', () => {
    const rows = Array.from({ length: 30 }, (_, i) => [i % 4 ? i : null, i % 5 ? `é${i}` : null]);
    const batch = batchOfRows([T.INT, T.STRING], rows);
    for (let start = 0; start < 30; start++)
      expect(cellsOf(sliceBatch(batch, start, start + 11))).toEqual(rows.slice(start, start + 11));
  });
});

test('a query reports progress, and stops with the reason of its signal', async () => {
  const control = new AbortController();
  let fraction = () => 0;
  const trackProgress = (ask) => {
    fraction = ask;
  };
  await duck.run('CREATE TABLE numbers AS FROM range(2000000)');
  const slow = "SELECT max(md5(repeat('x', 10000) || range)) FROM numbers";
  const running = duck.run(slow, { signal: control.signal, trackProgress });
  await expect.poll(() => fraction(), { timeout: 30_000 }).toBeGreaterThan(0);
  expect(fraction()).toBeLessThan(1);
  control.abort(new Error('enough'));
  await expect(running).rejects.toThrow('enough');
});

test('closing the database stops its queries', async () => {
  const other = await DuckDatabase.open(new Settings(), folder);
  const running = other.run(ENDLESS).catch((error) => error.errorClass);
  await other.run('SELECT 1');
  await other.close();
  expect(await running).toBe('OPERATION_CANCELED');
});

describe('errors', () => {
  test.each([
    ['127::TINYINT + 1::TINYINT', 'BINARY_ARITHMETIC_OVERFLOW'],
    ['2147483647 * 2', 'ARITHMETIC_OVERFLOW'],
    ['abs((-2147483648)::INT)', 'ARITHMETIC_OVERFLOW'],
    ['sum(9223372036854775807)::BIGINT FROM range(5)', 'ARITHMETIC_OVERFLOW'],
    ['300::TINYINT', 'CAST_OVERFLOW'],
    ['99999999999.5::INT', 'CAST_OVERFLOW'],
    ['123.45::DECIMAL(3,2)', 'NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION'],
    ['12345::DECIMAL(3,2)', 'NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION'],
    ["DATE '2020-01-01' + 2147483647", 'DATETIME_OVERFLOW'],
    ["DATE '5000000-01-01'::TIMESTAMP", 'DATETIME_OVERFLOW'],
    ['map([1, 1], [1, 2])', 'DUPLICATED_MAP_KEY'],
    ['map([NULL], [1])', 'NULL_MAP_KEY'],
    ['(FROM range(3))', 'SCALAR_SUBQUERY_TOO_MANY_ROWS'],
    ["error('[DIVIDE_BY_ZERO] No space left on device')", 'DIVIDE_BY_ZERO'],
    ['list_transform([1], lambda x: (SELECT 1))', 'UNSUPPORTED_FEATURE'],
    [`* FROM read_parquet(${stringSql(join(folder, 'absent'))})`, 'FAILED_READ_FILE.FILE_NOT_EXIST'],
    ['no_such_file_function(1)', 'INTERNAL_ERROR'],
  ])('%s is %s', async (sql, errorClass) => {
    await expect(duck.run(`SELECT ${sql}`)).rejects.toMatchObject({ errorClass });
  });

  test('an unreadable file is named', async () => {
    const path = join(folder, 'bad file.parquet');
    writeFileSync(path, 'this is no table at all');
    await expect(duck.run(`FROM read_parquet(${stringSql(path)})`)).rejects.toThrow(`Cannot read ${path}:`);
  });

  test('running out of memory names the setting', async () => {
    const settings = new Settings();
    settings.set('skep.engine.memoryLimit', '20m');
    const small = await DuckDatabase.open(settings, folder);
    await expect(small.run('SELECT list(range) FROM range(50000000)')).rejects.toThrow('skep.engine.memoryLimit');
    await small.close();
  });

  test.each([new SkepError('INVALID_URL', 'Two\nlines.'), new UnsupportedError('this', 'Try that.')])(
    'what a callback throws reaches the caller: %s',
    async (error) => {
      const run = () => {
        throw error;
      };
      const failing = callback(`test_${error.errorClass}`, { params: [T.INT], returns: T.INT, run });
      const caught = await drain(`SELECT ${failing('1')}`).catch((thrown) => thrown);
      expect([caught.constructor, caught.message]).toEqual([error.constructor, error.message]);
    },
  );
});
