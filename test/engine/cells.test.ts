import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Settings } from '../../src/config/settings.js';
import { DuckDatabase } from '../../src/engine/duckdb/database.js';
import { cellsOf } from '../../src/types/batches.js';
import { arrayOf, BINARY, decimalOf, INT, STRING } from '../../src/types/data-type.js';
import { decimalText } from '../../src/types/value.js';
import { seeded } from '../support/random.js';

const folder = mkdtempSync(join(tmpdir(), 'skep-cells-'));
let duck;
let tables = 0;
beforeAll(async () => {
  duck = await DuckDatabase.open(new Settings(), folder);
});
afterAll(async () => {
  await duck.close();
  rmSync(folder, { recursive: true });
});

/** The cells that a client gets for `values`, in their order, when they lie in memory in that of `layout`. */
async function served(type, values, layout = 'c1') {
  const table = `t${tables++}`;
  await duck.append(table, [type, INT], [values.map((value, i) => [value, i])]);
  const stream = await duck.stream(`SELECT c0, c1 FROM ${table} ORDER BY ${layout}`);
  const cells = [];
  for (let batch = await stream.next(); batch; batch = await stream.next())
    for (const [cell, i] of cellsOf(batch, [type])) cells[i] = cell;
  return cells;
}

const sample = (random, count, make) => Array.from({ length: count }, () => (random.below(20) ? make() : null));

test.each([1, 4, 5, 9, 10, 15])(
  'whole chunks of decimals of %i digits are rendered at every scale',
  async (precision) => {
    const random = seeded(precision);
    const digits = () =>
      Array.from({ length: 1 + random.below(precision) }, () => random.pick('0000999123456789')).join('');
    const most = 10n ** BigInt(precision) - 1n;
    for (let scale = 0; scale <= precision; scale++) {
      const values = [
        ...Array(2048).fill(-most),
        0n,
        most,
        ...sample(random, 500, () => BigInt(random.pick(['', '-']) + digits())),
      ];
      expect(await served(decimalOf(precision, scale), values)).toEqual(
        values.map((value) => (value === null ? null : decimalText(value, scale))),
      );
    }
  },
);

test.each(['c1', 'hash(c1)'])('bytes of any length arrive whole, ordered by %s', async (layout) => {
  const random = seeded(2);
  const sizes = [
    ...sample(random, 5000, () => random.below(random.pick([14, 40, 140, 3000]))),
    2 ** 19 - 4,
    2 ** 19,
    3,
    2 ** 19 + 1,
    20,
    3e6,
  ];
  const values = sizes.map((size, i) =>
    size === null ? null : Buffer.alloc(size, Buffer.from([i, 255, i >> 8, 0, 248, 127, 7])),
  );
  const cells = await served(BINARY, values, layout);
  expect(values.findIndex((value, i) => (value === null ? cells[i] !== null : !value.equals(cells[i])))).toBe(-1);
});

test('a list may hold more strings than a chunk has rows', async () => {
  const [[items]] = await duck.rows(
    "SELECT list_transform(range(7000), lambda i: nullif(repeat('é', i % 30) || i, '2070'))",
    [arrayOf(STRING)],
  );
  expect(items).toEqual(Array.from({ length: 7000 }, (_, i) => (i === 2070 ? null : 'é'.repeat(i % 30) + i)));
});
