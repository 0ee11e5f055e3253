// The generator behind Spark's seeded functions, bit for bit.
import { MURMUR3 } from '../hash/murmur3.js';

const SEED_HASH_START = 0x3c074a61;

export class XorShift {
  #state: bigint;
  #spareGaussian: number | undefined;

  constructor(seed: bigint) {
    const bytes = Buffer.alloc(8);
    bytes.writeBigInt64BE(seed);
    const low = MURMUR3.bytes(bytes, SEED_HASH_START);
    this.#state = (BigInt(MURMUR3.bytes(bytes, low) >>> 0) << 32n) | BigInt(low >>> 0);
  }

  /** The next number of up to 32 bits, without a sign. */
  bits(count: number): number {
    let state = BigInt.asUintN(64, this.#state ^ (this.#state << 21n));
    state ^= state >> 35n;
    this.#state = BigInt.asUintN(64, state ^ (state << 4n));
    return Number(BigInt.asUintN(count, this.#state));
  }

  uniform(): number {
    return (this.bits(26) * 2 ** 27 + this.bits(27)) / 2 ** 53;
  }

  /** The polar method, which makes two at a time. */
  gaussian(): number {
    const spare = this.#spareGaussian;
    this.#spareGaussian = undefined;
    if (spare !== undefined) return spare;
    for (;;) {
      const [x, y] = [2 * this.uniform() - 1, 2 * this.uniform() - 1];
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      this.#spareGaussian = y * factor;
      return x * factor;
    }
  }
}

const KEPT_SEQUENCES = 4096;
const sequences = new Map<bigint, XorShift>();
let lastSequence = 0n;

/** A name for one use of a seeded function, which its callback passes to `sequenceOf` for every row. */
export const newSequence = (): bigint => ++lastSequence;

/** A callback is not told when its query ends, so the sequences that were used least recently are forgotten. */
export function sequenceOf(name: bigint, seed: bigint): XorShift {
  const sequence = sequences.get(name) ?? new XorShift(seed);
  sequences.delete(name);
  sequences.set(name, sequence);
  if (sequences.size > KEPT_SEQUENCES) sequences.delete(sequences.keys().next().value as bigint);
  return sequence;
}
