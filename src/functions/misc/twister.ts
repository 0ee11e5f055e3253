// The Mersenne Twister as Apache Commons Math seeds and reads it, which Spark uses for `uuid` and `shuffle`.

const SIZE = 624;
const MIDDLE = 397;

export class Twister {
  readonly #state = new Uint32Array(SIZE);
  #index = 0;

  constructor(seed: bigint) {
    const state = this.#state;
    const key = [seed >> 32n, seed].map((half) => Number(BigInt.asUintN(32, half)));
    const spread = (i: number, factor: number): number =>
      Math.imul(this.#word(i - 1) ^ (this.#word(i - 1) >>> 30), factor);
    state[0] = 19650218;
    for (let i = 1; i < SIZE; i++) state[i] = spread(i, 1812433253) + i;
    for (let turn = 0, i = 1; turn < 2 * SIZE - 1; turn++) {
      state[i] =
        turn < SIZE
          ? (this.#word(i) ^ spread(i, 1664525)) + (key[turn % 2] as number) + (turn % 2)
          : (this.#word(i) ^ spread(i, 1566083941)) - i;
      if (++i < SIZE) continue;
      state[0] = this.#word(SIZE - 1);
      i = 1;
    }
    state[0] = 0x80000000;
  }

  #word(index: number): number {
    return this.#state[index % SIZE] as number;
  }

  /** 32 bits, without a sign. */
  next(): number {
    const i = this.#index;
    this.#index = (i + 1) % SIZE;
    const joined = (this.#word(i) & 0x80000000) | (this.#word(i + 1) & 0x7fffffff);
    let bits = this.#word(i + MIDDLE) ^ (joined >>> 1) ^ (joined & 1 ? 0x9908b0df : 0);
    this.#state[i] = bits;
    bits ^= bits >>> 11;
    bits ^= (bits << 7) & 0x9d2c5680;
    bits ^= (bits << 15) & 0xefc60000;
    return (bits ^ (bits >>> 18)) >>> 0;
  }

  /** From 0 up to, but not including, the bound. */
  below(bound: number): number {
    for (;;) {
      const bits = this.next() >>> 1;
      if ((bound & -bound) === bound) return Math.floor((bits * bound) / 2 ** 31);
      if (bits - (bits % bound) + bound <= 2 ** 31) return bits % bound;
    }
  }
}
