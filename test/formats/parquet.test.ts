import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import parquetjs from 'parquetjs-lite';
import { expect, test } from 'vitest';
import { binaryOfVariant, variantOfBinary } from '../../src/engine/duckdb/formats/variant-binary.js';
import { encodeVariant } from '../../src/functions/variant/encoding.js';
import { rebaseDays } from '../../src/storage/formats/calendar.js';
import { daysOfCivil } from '../../src/types/datetime.js';
import { seeded } from '../support/random.js';
import { EVERY_ROW, EVERY_TYPE, fixture, useFiles } from './files.js';

const skep = useFiles();

/** The path of the file that Skep writes for a query. */
async function written(query) {
  const folder = join(skep.folder, await skep.table('(a INT) USING parquet', {}), 'out');
  await skep.run(`INSERT OVERWRITE DIRECTORY '${folder}' USING parquet ${query}`);
  return join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.parquet')),
  );
}

async function withSetting(setting, work) {
  await skep.run(`SET ${setting}`);
  return work().finally(() => skep.run(`RESET ${setting.split('=')[0]}`));
}

test('INT96, decimals in fixed bytes, older lists, and names in another case', async () => {
  expect(await skep.read(`(${EVERY_TYPE}) STORED AS PARQUET`, fixture('every-int96.parquet'))).toBe(EVERY_ROW);
});

test("Impala's bare strings and wall-clock times", async () => {
  const read = () => skep.read('(name STRING, at TIMESTAMP) STORED AS PARQUET', fixture('impala.parquet'));
  await withSetting('spark.sql.session.timeZone=+02:00', async () => {
    expect(await read()).toBe('plain bytes, 2020-06-01 14:00:00');
    expect(await withSetting('spark.sql.parquet.int96TimestampConversion=true', read)).toBe(
      'plain bytes, 2020-06-01 12:00:00',
    );
  });
  const types = () => skep.types('USING parquet', fixture('impala.parquet'));
  expect(await types()).toBe('name binary, day date, at timestamp');
  expect(await withSetting('spark.sql.parquet.binaryAsString=true', types)).toMatch(/^name string/);
});

test('an ancient date is read in the calendar that the option names', async () => {
  const read = (mode) =>
    skep.read(`(day DATE) USING parquet OPTIONS (datetimeRebaseMode '${mode}')`, fixture('impala.parquet'));
  expect(await read('CORRECTED')).toBe('1000-03-01');
  expect(await read('legacy')).toBe('1000-02-24');
  await expect(read('EXCEPTION')).rejects.toThrow('READ_ANCIENT_DATETIME');
});

test('rebasing keeps the year, month and day of every Julian date', () => {
  let days = daysOfCivil(1582, 10, 14) - 276;
  for (let year = 1582; year > 0; days -= --year % 4 ? 365 : 366) {
    expect(rebaseDays(days)).toBe(daysOfCivil(year, 1, 1));
    expect(rebaseDays(days + (year % 4 ? 59 : 60))).toBe(daysOfCivil(year, 3, 1));
  }
});

test('files of several schemas are read as the table is now', async () => {
  const files = {
    1: readFileSync(await written("SELECT 1 AS ID, named_struct('a', 1.5F, 'gone', 0) AS s, 'x' AS dropped")),
    2: readFileSync(await written("SELECT named_struct('b', 'new', 'a', 2D) AS s, 2L AS id, 1.5 AS added")),
  };
  expect(await skep.read('(id BIGINT, s STRUCT<a: DOUBLE, b: STRING>, added DECIMAL(9,2)) USING parquet', files)).toBe(
    '1, {"a":1.5,"b":null}, NULL; 2, {"a":2.0,"b":"new"}, 1.50',
  );
  await expect(skep.read('(id INT) USING parquet', files)).rejects.toThrow(
    /TYPE_MISMATCH.*\/2: the column `id` holds INT64/,
  );
  await expect(skep.types("USING parquet OPTIONS (mergeSchema 'true')", files)).rejects.toThrow('CANNOT_MERGE_SCHEMAS');
});

test('a corrupt file among good ones is named', async () => {
  const good = readFileSync(await written('SELECT string(id) AS s FROM range(500)'));
  const damages = [
    good.subarray(0, -9),
    Buffer.from('s\n1\n'),
    Buffer.from(good).fill(255, 4, 40),
    Buffer.from(good).fill(255, 100, 900),
  ];
  for (const bad of damages) {
    await expect(skep.read('(s STRING) USING parquet', { good, bad })).rejects.toThrow(
      /FAILED_READ_FILE.*\/t\d+\/bad\b/,
    );
  }
});

test('parquetjs-lite reads what Skep writes', async () => {
  const reader = await parquetjs.ParquetReader.openFile(
    await written(
      "SELECT * FROM VALUES (1, 'żółw', 2.5D, true, named_struct('x', 7)), (NULL, 'b', NULL, false, NULL) AS t(n, s, d, b, st)",
    ),
  );
  const cursor = reader.getCursor();
  expect([await cursor.next(), await cursor.next(), await cursor.next()]).toEqual([
    { n: 1, s: 'żółw', d: 2.5, b: true, st: { x: 7 } },
    { s: 'b', b: false },
    null,
  ]);
  await reader.close();
});

test('any VARIANT survives its binary form', () => {
  const random = seeded(3);
  const scalars = [
    null,
    true,
    false,
    'i-129',
    `i${2n ** 62n}`,
    'n-0.000000000001',
    `n${'9'.repeat(38)}`,
    'd1e+300',
    'f1.5',
  ];
  scalars.push('D-3', 'T-1', 'N5', 'bAP8=', 's', `s${'é'.repeat(200)}`);
  const any = (depth) => {
    if (depth === 0 || random.below(3) === 0) return random.pick(scalars);
    const items = Array.from({ length: random.pick(depth === 1 ? [0, 2, 300] : [1, 3]) }, () => any(depth - 1));
    return random.below(2) ? items : new Map(items.map((item) => [`k${random.below(1000)}`, item]));
  };
  for (let round = 0; round < 60; round++) {
    const text = encodeVariant(any(3));
    expect(variantOfBinary(...binaryOfVariant(text))).toBe(text);
  }
});

test('a column added with a default has it in old files', async () => {
  const files = {
    parquet: fixture('impala.parquet'),
    orc: fixture('every-zlib.orc'),
    csv: 'a\n',
    json: '{"name":"a"}\n',
  };
  for (const [provider, content] of Object.entries(files)) {
    const name = await skep.table(`(name STRING) USING ${provider}`, content);
    await skep.run(`ALTER TABLE ${name} ADD COLUMN n INT DEFAULT 5`);
    expect(await skep.text(`SELECT DISTINCT n FROM ${name} WHERE n > 1`), provider).toBe('5');
  }
});

test('a table that asks for encryption is not written in the clear', async () => {
  const name = await skep.table("(n INT) USING parquet OPTIONS ('parquet.encryption.footer.key' 'k')", {});
  await expect(skep.run(`INSERT INTO ${name} VALUES (1)`)).rejects.toThrow('encrypted Parquet');
});
