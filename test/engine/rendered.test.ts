import { expect, test } from 'vitest';
import { seeded } from '../support/random.js';
import { useSkep } from '../support/sql.js';

const skep = useSkep();

/** Each value as a client gets it, beside the engine's own cast to text. */
async function expectAsCast(values, type) {
  const cells = [...values, 'NULL'].map((value) => `(${value})`).join();
  const { rows } = await skep.run(`SELECT x, string(x) FROM (SELECT CAST(v AS ${type}) x FROM VALUES ${cells} t(v))`);
  expect(rows).toHaveLength(values.length + 1);
  expect(
    rows.map(([sent]) => sent),
    type,
  ).toEqual(rows.map(([, cast]) => cast));
}

test('decimals of every narrow precision and scale', async () => {
  const random = seeded(7);
  for (let precision = 1; precision <= 16; precision++) {
    for (const scale of new Set([0, 1, random.below(precision), precision - 1, precision])) {
      const digits = (count) => Array.from({ length: count }, () => random.pick([...'0001234567899'])).join('');
      const unscaled = [
        '0',
        '9'.repeat(precision),
        '1'.padEnd(precision, '0'),
        '1'.padEnd(Math.min(precision, 10), '0'),
      ];
      while (unscaled.length < 12) unscaled.push(digits(1 + random.below(precision)));
      const values = unscaled.flatMap((text) => [`${text}E-${scale}BD`, `-${text}E-${scale}BD`]);
      await expectAsCast(values, `DECIMAL(${precision}, ${scale})`);
    }
  }
});

test('dates of any year, also those that share a slot', async () => {
  const random = seeded(8);
  const days = [0, -1, 65536, -65536, 0, -719162, -719163, -719529, 2932896, 2932897, 2 ** 31 - 2, 2 - 2 ** 31];
  while (days.length < 200) days.push(random.below(2 ** (1 + random.below(30))) * random.pick([1, -1]));
  await expectAsCast(
    days.map((day) => `date_from_unix_date(${day})`),
    'DATE',
  );
});

test.each([
  'try_divide(1, 0.0)',
  'try_mod(1.5, 0)',
  "id * try_cast('x' AS DECIMAL(3, 1))",
  '-CAST(NULL AS DECIMAL(5, 2))',
])('%s is a NULL that keeps its type, for a client and in a file', async (expression) => {
  const query = `SELECT ${expression} AS x FROM range(1)`;
  expect((await skep.run(query)).rows).toEqual([[null]]);
  await skep.run(`CREATE OR REPLACE TABLE kept AS ${query}`);
  expect((await skep.run('SELECT x FROM kept')).rows).toEqual([[null]]);
});
