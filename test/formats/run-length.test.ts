// ORC's run-length decoders, against encoders written here with plain bigints.
import { expect, test } from 'vitest';
import { BitRuns, ByteRuns, IntegerRuns, longAt, WIDTHS } from '../../src/storage/formats/orc/run-length.js';
import { Stream } from '../../src/storage/formats/orc/stream.js';
import { seeded } from '../support/random.js';

/** In uncompressed chunks of a few bytes, so that runs cross them. */
function streamOf(bytes, random) {
  const framed = [];
  for (const rest = [...bytes]; rest.length; ) {
    const chunk = rest.splice(0, 1 + random.below(100));
    framed.push(chunk.length * 2 + 1, 0, 0, ...chunk);
  }
  const file = Buffer.from(framed);
  const input = { size: file.length, read: (start, length) => file.subarray(start, start + length) };
  return new Stream({ input, decompress: () => expect.unreachable(), blockSize: 100 }, 0, file.length);
}

function readInPieces(count, random, read) {
  const values = [];
  while (values.length < count) values.push(...read(1 + random.below(Math.min(700, count - values.length))));
  return values;
}

const times = (length, make) => Array.from({ length }, (_, i) => make(i));
const bitsOf = (random, width) => BigInt(`0b0${times(width, () => random.below(2)).join('')}`);
const zigzag = (value) => BigInt.asUintN(64, (value << 1n) ^ (value >> 63n));
const varint = (value) => (value < 128n ? [Number(value)] : [Number(value & 127n) | 128, ...varint(value >> 7n)]);

function packed(values, width) {
  const bits = values.map((value) => value.toString(2).padStart(width, '0')).join('');
  return (bits.match(/.{1,8}/g) ?? []).map((byte) => Number.parseInt(byte.padEnd(8, '0'), 2));
}

const header = (kind, code, count) => [(kind << 6) | (code << 1) | ((count - 1) >> 8), (count - 1) & 255];

/** Each makes a random run: its values and its bytes. `stored` applies the zigzag of signed columns. */
const FIRST_VERSION = [
  (random, stored, any) => {
    const [count, step, base] = [3 + random.below(128), random.below(256) - 128, any(1 + random.below(64))];
    return [times(count, (i) => base + BigInt(i * step)), [count - 3, step & 255, ...varint(stored(base))]];
  },
  (random, stored, any) => {
    const values = times(1 + random.below(128), () => any(1 + random.below(64)));
    return [values, [256 - values.length, ...values.flatMap((value) => varint(stored(value)))]];
  },
];

const SECOND_VERSION = [
  (random, stored, any) => {
    const [count, size] = [3 + random.below(8), 1 + random.below(8)];
    const value = any(size * 8);
    return [times(count, () => value), [((size - 1) << 3) | (count - 3), ...packed([stored(value)], size * 8)]];
  },
  (random, stored, any) => {
    const code = random.below(32);
    const values = times(1 + random.below(512), () => any(WIDTHS[code]));
    return [values, [...header(1, code, values.length), ...packed(values.map(stored), WIDTHS[code])]];
  },
  (random) => {
    const [code, patchCode, size, count] = [
      random.below(28),
      random.below(24),
      1 + random.below(7),
      1 + random.below(256),
    ];
    const [width, patchWidth] = [WIDTHS[code], WIDTHS[patchCode]];
    const [magnitude, negative] = [bitsOf(random, size * 8 - 1), random.below(2)];
    const lows = times(count, () => bitsOf(random, width));
    const values = lows.map((low) => low + (negative ? -magnitude : magnitude));
    const places = [...new Set(times(1 + random.below(31), () => random.below(count)))].sort((a, b) => a - b);
    const patches = places.map((place, i) => {
      const high = bitsOf(random, patchWidth);
      values[place] += high << BigInt(width);
      return (BigInt(place - (places[i - 1] ?? 0)) << BigInt(patchWidth)) | high;
    });
    const base = packed([magnitude | (BigInt(negative) << BigInt(size * 8 - 1))], size * 8);
    const entries = packed(
      patches,
      WIDTHS.find((each) => each >= patchWidth + 8),
    );
    const widths = [((size - 1) << 5) | patchCode, (7 << 5) | patches.length];
    return [values, [...header(2, code, count), ...widths, ...base, ...packed(lows, width), ...entries]];
  },
  (random, stored, any) => {
    const [code, sign, base] = [random.below(31), random.pick([1n, -1n]), any(60)];
    const first = 1n + bitsOf(random, 40);
    const steps = times(random.below(511), () => (code ? bitsOf(random, WIDTHS[code]) : first));
    const values = [base];
    for (const step of [first, ...steps]) values.push(values.at(-1) + sign * step);
    const start = [...header(3, code, values.length), ...varint(stored(base)), ...varint(zigzag(sign * first))];
    return [values, [...start, ...(code ? packed(steps, WIDTHS[code]) : [])]];
  },
];

test.each([
  [1, true],
  [1, false],
  [2, true],
  [2, false],
])('integers of version %i, signed %s', (version, signed) => {
  const random = seeded(version * 2 + Number(signed));
  const stored = signed ? zigzag : (value) => value;
  const any = (width) => (signed ? BigInt.asIntN(width, bitsOf(random, width)) : bitsOf(random, width));
  const runs = times(200, () => random.pick(version === 1 ? FIRST_VERSION : SECOND_VERSION)(random, stored, any));
  const values = runs.flatMap(([some]) => some).map((value) => BigInt.asIntN(64, value));
  const decoder = new IntegerRuns(
    streamOf(
      runs.flatMap(([, bytes]) => bytes),
      random,
    ),
    signed,
    version,
  );
  const decoded = readInPieces(values.length, random, (count) => {
    const longs = decoder.read(count);
    return times(count, (i) => longAt(longs, i));
  });
  expect(decoded.join()).toBe(values.join());
  expect(() => decoder.read(1)).toThrow('ends early');
});

test('bytes and bits', () => {
  const random = seeded(1);
  const runs = times(50, () => {
    const [literals, count] = [times(1 + random.below(128), () => random.below(256)), 3 + random.below(128)];
    return random.below(2)
      ? [literals, [256 - literals.length, ...literals]]
      : [times(count, () => literals[0]), [count - 3, literals[0]]];
  });
  const [values, encoded] = [0, 1].map((part) => runs.flatMap((run) => run[part]));
  const [bytes, bits] = [new ByteRuns(streamOf(encoded, random)), new BitRuns(streamOf(encoded, random))];
  expect(readInPieces(values.length, random, (count) => bytes.read(count))).toEqual(values);
  expect(readInPieces(values.length * 8, random, (count) => bits.read(count)).join('')).toBe(
    values.map((value) => value.toString(2).padStart(8, '0')).join(''),
  );
});
