// Murmur3 (x86, 32 bits), as Spark has it.
import type { Hasher } from './values.js';

const rotate = (x: number, bits: number): number => (x << bits) | (x >>> (32 - bits));

function mix(hash: number, word: number): number {
  const mixed = Math.imul(rotate(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
  return (Math.imul(rotate(hash ^ mixed, 13), 5) + 0xe6546b64) | 0;
}

function finish(state: number, length: number): number {
  let hash = state ^ length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

export const MURMUR3: Hasher<number> = {
  int: (value, seed) => finish(mix(seed, value), 4),
  long: (value, seed) => finish(mix(mix(seed, Number(BigInt.asIntN(32, value))), Number(value >> 32n)), 8),
  bytes: (bytes, seed) => {
    let hash = seed;
    let i = 0;
    for (; i + 4 <= bytes.length; i += 4) hash = mix(hash, bytes.readInt32LE(i));
    // Spark departs from the standard here: each trailing byte is a signed word of its own.
    for (; i < bytes.length; i++) hash = mix(hash, bytes.readInt8(i));
    return finish(hash, bytes.length);
  },
};
