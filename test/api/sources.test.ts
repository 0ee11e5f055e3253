import { writeFileSync } from 'node:fs';
import * as arrow from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { listsOf, typesOf, useContext } from '../support/context.js';

const { context, at } = useContext();

describe('objects', () => {
  test('every kind of value comes back, also through Parquet', async () => {
    const row = {
      int: -(2 ** 31),
      long: 2n ** 63n - 1n,
      double: 0.1,
      text: 'a\0"\'\n蜂🐝',
      flag: false,
      time: new Date('1969-12-31T23:59:59.999Z'),
      bytes: new Uint8Array([0, 255]),
      list: [[1, null], []],
      map: new Map([['k', { deep: true }]]),
      none: null,
    };
    const frame = context.inferSchema([row]);
    expect(await typesOf(frame)).toBe(
      'int int, long bigint, double double, text string, flag boolean, time timestamp, bytes binary, ' +
        'list array<array<int>>, map map<string,struct<deep:boolean>>, none string',
    );
    await frame.saveAsParquetFile(at('all'));
    for (const source of [frame, context.parquetFile(at('all')), context.fromArrow(await frame.toArrow())]) {
      const back = await source.first();
      expect({ ...back, bytes: Uint8Array.from(back.bytes) }).toEqual(row);
    }
  });

  test('a VARIANT comes out as JSON text, and does not go in', async () => {
    const frame = context.sql(
      `SELECT v, map('k', array(named_struct('v', v), NULL)) AS deep FROM (SELECT parse_json('{"a": [1, "i1"]}') AS v)`,
    );
    const v = '{"a":[1,"i1"]}';
    const expected = { v, deep: new Map([['k', [{ v }, null]]]) };
    expect({ ...(await frame.first()) }).toEqual(expected);
    expect({ ...(await context.fromArrow(await frame.toArrow()).first()) }).toEqual(expected);
    await expect(context.applySchema([[v]], 'v VARIANT').collect()).rejects.toThrow('parse_json');
    context.registerFunction('echo', (value) => value, 'string');
    await expect(frame.selectExpr('echo(v)').collect()).rejects.toThrow('to_json');
  });

  test.each([
    [[{ a: 1 }, { a: 2 ** 40 }], 'a bigint'],
    [[{ a: 1 }, { a: 0.5 }, { a: 3n }], 'a double'],
    [[{ a: -0 }], 'a double'],
    [[{ a: 1n }, { a: 10n ** 30n }], 'a decimal(38,0)'],
    [[{ b: null }, { a: { x: 1 } }, { b: true, a: { y: '' } }], 'b boolean, a struct<x:int,y:string>'],
  ])('types widen %#', async (rows, types) => {
    expect(await typesOf(context.inferSchema(rows))).toBe(types);
  });

  test.each([
    [[], 'Use applySchema'],
    [[[1]], 'not an object'],
    [[{ a: { b: 1 } }, { a: { b: 'x' } }], 'a.b: it holds both INT and STRING'],
    [[{ a: 2n ** 60n + 1n }, { a: 0.5 }], 'both BIGINT and DOUBLE'],
    [[{ a: new Set() }], 'SQL has none for [object Set]'],
    [[{ a: 1 }, { A: 1 }], 'spelled in two ways'],
    [[{ a: new Date('no') }], 'Row 1 does not fit'],
  ])('what has no type is refused %#', async (rows, message) => {
    await expect(context.inferSchema(rows).collect()).rejects.toThrow(message);
  });

  test('rows are copied at the call, and may be many or asynchronous', async () => {
    const rows = Array.from({ length: 5000 }, (_, n) => ({ n }));
    const frame = context.inferSchema(rows);
    rows.length = 0;
    const doubled = context.inferSchema(frame.map(({ n }) => ({ n: n * 2 })));
    expect(await listsOf(doubled.selectExpr('sum(n)'))).toEqual([[24_995_000n]]);
  });

  test('applySchema keeps every digit, and refuses what does not fit', async () => {
    const amount = '12345678901234567890.123456789012345678';
    const frame = context.applySchema([[amount, 1], { AMOUNT: null }], 'amount DECIMAL(38, 18), n TINYINT');
    expect(await listsOf(frame)).toEqual([
      [amount, 1],
      [null, null],
    ]);
    expect(await typesOf(context.applySchema([], await frame.schema()))).toBe('amount decimal(38,18), n tinyint');
    await expect(context.applySchema([[1], [128]], 'n TINYINT').count()).rejects.toThrow(/Row 2.*128.*TINYINT/);
    await expect(context.applySchema([{}], 'n INT NOT NULL').count()).rejects.toThrow('n is NOT NULL');
  });
});

describe('files and JSON', () => {
  test('textFile gives lines', async () => {
    writeFileSync(at('lines.txt'), 'a,b\r\n\n"c"');
    expect(await context.textFile(at('lines.txt')).map((row) => row.value)).toEqual(['a,b', '', '"c"']);
  });

  test('a missing file is an error until it is there', async () => {
    const frame = context.jsonFile(at('later.json'), 'n DECIMAL(3, 1)');
    await expect(frame.count()).rejects.toThrow('PATH_NOT_FOUND');
    writeFileSync(at('later.json'), '{"n": 1.5}\n');
    expect(await listsOf(frame)).toEqual([['1.5']]);
    await expect(context.load(at('later.json'), 'yaml').count()).rejects.toThrow('no file format called yaml');
  });

  test('jsonRDD reads documents of several lines, and keeps the corrupt', async () => {
    const frame = context.jsonRDD(['{\n"id": 9007199254740993,\r\n"tags": ["a"]}', '{"id": ']);
    expect(await frame.collect()).toEqual([
      { _corrupt_record: null, id: 9007199254740993n, tags: ['a'] },
      { _corrupt_record: '{"id": ', id: null, tags: null },
    ]);
    await expect(context.jsonRDD([{}]).count()).rejects.toThrow('takes strings');
  });
});

describe('Arrow', () => {
  const SQL = `SELECT id, CAST(id AS TINYINT) t, 1.5F f, IF(id % 3 = 0, NULL, id % 2 = 0) b, -12345678901234567890.12 + id d,
    DATE'1969-12-31' day, TIMESTAMP'2020-01-02 03:04:05.678901' ts, TIMESTAMP_NTZ'1900-01-01 00:00:00.000001' ntz,
    INTERVAL '-1-2' YEAR TO MONTH ym, INTERVAL '1 02:03:04.000005' DAY TO SECOND dt, NULL nothing, repeat('é', CAST(id AS INT)) s,
    IF(id = 5, NULL, array(named_struct('m', map(id, array(id, NULL))))) nested FROM range(20)`;
  const texts = async (frame) =>
    listsOf(frame.selectExpr(...(await frame.schema()).map((f) => `CAST(${f.name} AS STRING)`)));

  test('every type survives the IPC format, whole and sliced', async () => {
    const frame = context.sql(SQL);
    const table = arrow.tableFromIPC(arrow.tableToIPC(await frame.toArrow()));
    expect(table.schema.fields.map(({ type }) => String(type)).slice(4, 8)).toEqual([
      'Decimal[23e+2]',
      'Date32<DAY>',
      'Timestamp<MICROSECOND, UTC>',
      'Timestamp<MICROSECOND>',
    ]);
    expect([table.get(1).s, String(table.get(1).d), table.get(3).b]).toEqual(['é', '-1234567890123456788912', null]);
    expect(await typesOf(context.fromArrow(table))).toBe(await typesOf(frame));
    expect(await texts(context.fromArrow(table))).toEqual(await texts(frame));
    expect(await texts(context.fromArrow(table.slice(3, 14)))).toEqual((await texts(frame)).slice(3, 14));
  });

  test('no rows, and many', async () => {
    const none = await context.sql('SELECT id FROM range(0)').toArrow();
    expect([none.numRows, await typesOf(context.fromArrow(none))]).toEqual([0, 'id bigint']);
    expect((await context.sql('SELECT id FROM range(5000)').toArrow()).get(4999).id).toBe(4999n);
  });

  test('tables that Arrow made itself', async () => {
    const table = new arrow.Table({
      word: arrow.vectorFromArray(['a', null, 'a']),
      big: arrow.makeVector(BigUint64Array.of(2n ** 64n - 1n, 0n, 1n)),
      byte: arrow.makeVector(Uint8Array.of(255, 0, 1)),
      day: arrow.vectorFromArray([new Date(-1), new Date(0), null], new arrow.DateMillisecond()),
    });
    const frame = context.fromArrow(table);
    expect(await typesOf(frame)).toBe('word string, big decimal(20,0), byte smallint, day date');
    expect((await texts(frame)).slice(0, 2)).toEqual([
      ['a', '18446744073709551615', '255', '1969-12-31'],
      [null, '0', '0', '1970-01-01'],
    ]);
    const times = new arrow.Table({ t: arrow.vectorFromArray([1], new arrow.TimeSecond()) });
    await expect(context.fromArrow(times).count()).rejects.toThrow('does not support the Arrow type Time');
  });
});
