import { expect, test } from 'vitest';
import { Cursor } from '../../src/service/cursor.js';
import { batchOfRows, cellsOf } from '../../src/types/batches.js';
import { INT, STRING } from '../../src/types/data-type.js';
import { seeded } from '../support/random.js';

/** Rows `[n, padding]` in batches of 70, failing instead of ending if there is a `failure`. */
function numbers(count, width, failure) {
  const stream = {
    given: 0,
    async next() {
      const rows = Array.from({ length: Math.min(70, count - stream.given) }, () => [
        stream.given++,
        'x'.repeat(width),
      ]);
      if (rows.length === 0 && failure) throw failure;
      return rows.length > 0 ? batchOfRows([INT, STRING], rows) : null;
    },
    close: async () => undefined,
  };
  return stream;
}

const idsOf = (block) => block.batches.flatMap((batch) => cellsOf(batch).map(([id]) => id));
const span = (start, end) => Array.from({ length: end - start }, (_, index) => start + index);

test('scrolling agrees with an array, in memory and from disk', async () => {
  const random = seeded(3);
  const count = 3000;
  const cursor = new Cursor(numbers(count, 5000), 2 ** 30);
  let [start, end, ends] = [0, 0, 0];
  for (let step = 0; step < 300; step++) {
    const direction = random.below(40) === 0 ? 'first' : random.pick(['next', 'next', 'next', 'prior']);
    const size = 1 + random.below(400);
    start = { next: end, first: 0, prior: Math.max(0, start - size) }[direction];
    end = Math.min(count, start + size);
    const block = await cursor.fetch(direction, size);
    expect([block.offset, idsOf(block)]).toEqual([start, span(start, end)]);
    if (end < count) expect(block.hasMore).toBe(true);
    else ends++;
  }
  expect(ends).toBeGreaterThan(0);
  await cursor.close();
});

test('past the rewind limit the start is refused, but recent rows and the rest can be read', async () => {
  const cursor = new Cursor(numbers(4000, 5000), 1 << 20);
  for (let block = 0; block < 30; block++) await cursor.fetch('next', 100);
  await expect(cursor.fetch('first', 100)).rejects.toThrow('skep.server.maxRewindSize');
  expect(idsOf(await cursor.fetch('prior', 100))).toEqual(span(2800, 2900));
  expect(idsOf(await cursor.fetch('next', 1200))).toEqual(span(2900, 4000));
  await cursor.close();
});

test('it reads one block ahead and no further', async () => {
  const stream = numbers(100_000, 1);
  const cursor = new Cursor(stream, 0);
  await cursor.fetch('next', 700);
  await expect.poll(() => stream.given).toBe(1400);
  await cursor.close();
  expect(stream.given).toBe(1400);
});

test('a block is bounded in bytes, however many rows are asked for', async () => {
  const cursor = new Cursor(numbers(1000, 50_000), 0);
  expect(await cursor.fetch('next', 2 ** 40)).toMatchObject({ rowCount: 210, hasMore: true });
  await cursor.close();
});

test('a late failure fails every fetch that reaches it, and never looks like the end', async () => {
  const cursor = new Cursor(numbers(150, 1, new Error('overflow')), 0);
  expect(idsOf(await cursor.fetch('next', 100))).toEqual(span(0, 100));
  await expect(cursor.fetch('next', 100)).rejects.toThrow('overflow');
  await expect(cursor.fetch('next', 100)).rejects.toThrow('overflow');
});
