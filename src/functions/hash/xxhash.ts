// XXH64, on unsigned values.
import type { Hasher } from './values.js';

const P1 = 0x9e3779b185ebca87n;
const P2 = 0xc2b2ae3d27d4eb4fn;
const P3 = 0x165667b19e3779f9n;
const P4 = 0x85ebca77c2b2ae63n;
const P5 = 0x27d4eb2f165667c5n;

const wrap = (x: bigint): bigint => BigInt.asUintN(64, x);
const rotate = (x: bigint, bits: bigint): bigint => wrap(x << bits) | (wrap(x) >> (64n - bits));
const round = (lane: bigint, word: bigint): bigint => wrap(rotate(lane + word * P2, 31n) * P1);
const addLong = (hash: bigint, word: bigint): bigint => wrap(rotate(hash ^ round(0n, word), 27n) * P1 + P4);
const addInt = (hash: bigint, word: number): bigint => wrap(rotate(hash ^ (BigInt(word >>> 0) * P1), 23n) * P2 + P3);

function finish(state: bigint): bigint {
  let hash = wrap((state ^ (state >> 33n)) * P2);
  hash = wrap((hash ^ (hash >> 29n)) * P3);
  return hash ^ (hash >> 32n);
}

function stripes(bytes: Buffer, end: number, seed: bigint): bigint {
  const lanes = [seed + P1 + P2, seed + P2, seed, seed - P1].map((start, index) => {
    let lane = start;
    for (let i = index * 8; i < end; i += 32) lane = round(lane, bytes.readBigUInt64LE(i));
    return lane;
  });
  const turns = [1n, 7n, 12n, 18n];
  const merged = lanes.reduce((sum, lane, i) => sum + rotate(lane, turns[i] as bigint), 0n);
  return lanes.reduce((hash, lane) => wrap((hash ^ round(0n, lane)) * P1 + P4), merged);
}

export const XXHASH64: Hasher<bigint> = {
  int: (value, seed) => finish(addInt(seed + P5 + 4n, value)),
  long: (value, seed) => finish(addLong(seed + P5 + 8n, value)),
  bytes: (bytes, seed) => {
    let i = bytes.length - (bytes.length % 32);
    let hash = wrap((i > 0 ? stripes(bytes, i, seed) : seed + P5) + BigInt(bytes.length));
    for (; i + 8 <= bytes.length; i += 8) hash = addLong(hash, bytes.readBigUInt64LE(i));
    for (; i + 4 <= bytes.length; i += 4) hash = addInt(hash, bytes.readUInt32LE(i));
    for (; i < bytes.length; i++) hash = wrap(rotate(hash ^ (BigInt(bytes.readUInt8(i)) * P5), 11n) * P1);
    return finish(hash);
  },
};
