// Decimal operators take different routes by type and by value. Each must equal arithmetic on fractions.
import { expect, test } from 'vitest';
import { XorShift } from '../../src/functions/math/xorshift.js';
import { floatText } from '../../src/types/float-text.js';
import { decimalText } from '../../src/types/value.js';
import { useSkep } from '../support/sql.js';

const skep = useSkep();
const random = new XorShift(7n);
const below = (limit) => random.bits(24) % limit;
const ten = (power) => 10n ** BigInt(power);
const abs = (value) => (value < 0n ? -value : value);

function someType() {
  const precision = below(2) ? [1, 9, 17, 18, 19, 37, 38][below(7)] : 1 + below(38);
  return { precision, scale: below(3) ? below(Math.min(precision, 8) + 1) : below(precision + 1) };
}

/** Short and full-width numbers, runs of nines and ties. */
function someValue({ precision }) {
  const length = below(3) ? 1 + below(precision) : precision;
  const digit = [() => 9, (i) => (i ? 0 : 5), () => below(10), () => below(10)][below(4)];
  return BigInt(Array.from({ length }, (_, i) => digit(i)).join('')) * (below(2) ? 1n : -1n);
}

const sqlOf = (value, { precision, scale }) => `CAST('${decimalText(value, scale)}' AS DECIMAL(${precision},${scale}))`;

/** A fraction rounded half up to a type, as text; null if it does not fit. */
function rounded([top, bottom], type) {
  if (bottom === 0n) return null;
  const [precision, scale] = type.match(/\d+/g).map(Number);
  const size = (2n * abs(top) * ten(scale) + abs(bottom)) / (2n * abs(bottom));
  return size < ten(precision) ? decimalText(top < 0n === bottom < 0n ? size : -size, scale) : null;
}

const FRACTIONS = {
  try_add: (a, p, b, q) => [a * q + b * p, p * q],
  try_subtract: (a, p, b, q) => [a * q - b * p, p * q],
  try_multiply: (a, p, b, q) => [a * b, p * q],
  try_divide: (a, p, b, q) => [a * q, b * p],
  try_mod: (a, p, b, q) => (b === 0n ? [0n, 0n] : [(a * q) % (b * p), p * q]),
};

test('decimal operators are exact, whatever the types', async () => {
  const names = Object.keys(FRACTIONS);
  for (let round = 0; round < 80; round++) {
    const [left, right] = [someType(), someType()];
    const pairs = Array.from({ length: 30 }, () => [someValue(left), someValue(right)]);
    const values = pairs.map(([a, b], i) => `(${i}, ${sqlOf(a, left)}, ${sqlOf(b, right)})`);
    const { rows, types } = await skep.run(
      `SELECT ${names.map((name) => `${name}(a, b)`)} FROM VALUES ${values} t(i, a, b) ORDER BY i`,
    );
    for (const [i, [a, b]] of pairs.entries()) {
      const expected = names.map((name, n) =>
        rounded(FRACTIONS[name](a, ten(left.scale), b, ten(right.scale)), types[n]),
      );
      expect(rows[i], values[i]).toEqual(expected);
    }
  }
}, 60_000);

test('decimals become the nearest double', async () => {
  for (let round = 0; round < 20; round++) {
    const type = someType();
    const values = Array.from({ length: 40 }, () => someValue(type));
    const rows = await skep.rows(
      `SELECT double(v) FROM VALUES ${values.map((value, i) => `(${i}, ${sqlOf(value, type)})`)} t(i, v) ORDER BY i`,
    );
    expect(rows.flat()).toEqual(values.map((value) => Number(decimalText(value, type.scale))));
  }
});

test('the text of a double or a float reads back as the same number, in SQL as in JavaScript', async () => {
  const doubles = Array.from(
    { length: 500 },
    (_, i) => (random.uniform() - 0.5) * 10 ** (i % 2 ? below(16) - 5 : below(70) - 35),
  );
  const rows = await skep.rows(
    `SELECT string(v), string(float(v)) FROM VALUES ${doubles.map((value, i) => `(${i}, ${value}D)`)} t(i, v) ORDER BY i`,
  );
  for (const [i, value] of doubles.entries()) {
    expect(rows[i]).toEqual([floatText(value, 'double'), floatText(Math.fround(value), 'float')]);
    expect([Number(rows[i][0]), Math.fround(Number(rows[i][1]))]).toEqual([value, Math.fround(value)]);
  }
});

test.each([
  [2e23, 'double', '1.9999999999999998E23'],
  [Number.MIN_VALUE, 'double', '4.9E-324'],
  [2 ** 62, 'double', '4.6116860184273879E18'],
  [2 ** -126, 'float', '1.17549435E-38'],
])('%s is written as Java 17 writes it', (value, kind, text) => {
  expect(floatText(value, kind)).toBe(text);
});
