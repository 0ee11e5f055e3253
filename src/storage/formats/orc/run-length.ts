// ORC's run-length encodings. A 64-bit integer is two 32-bit words, the low one first: arithmetic on those stays
// in machine registers where a bigint would allocate, and an array of them is already Parquet's INT64.
import type { Stream } from './stream.js';

export type Longs = Int32Array;

const MAX_RUN = 512;
const WORD = 2 ** 32;

export const longAt = (longs: Longs, index: number): bigint =>
  (BigInt(longs[2 * index + 1] as number) << 32n) | BigInt((longs[2 * index] as number) >>> 0);

/** Exact up to 2^53. */
export const numberAt = (longs: Longs, index: number): number =>
  (longs[2 * index + 1] as number) * WORD + ((longs[2 * index] as number) >>> 0);

export function setLong(longs: Longs, index: number, value: number | bigint): void {
  if (typeof value === 'number') {
    longs[2 * index] = value;
    longs[2 * index + 1] = Math.floor(value / WORD);
  } else {
    longs[2 * index] = Number(BigInt.asIntN(32, value));
    longs[2 * index + 1] = Number(BigInt.asIntN(32, value >> 32n));
  }
}

export class ByteRuns {
  readonly #stream: Stream;
  #left = 0;
  #repeated: number | undefined;

  constructor(stream: Stream) {
    this.#stream = stream;
  }

  read(count: number): Uint8Array {
    const out = new Uint8Array(count);
    for (let done = 0; done < count; ) {
      if (this.#left === 0) {
        const control = this.#stream.byte();
        this.#left = control < 128 ? control + 3 : 256 - control;
        this.#repeated = control < 128 ? this.#stream.byte() : undefined;
      }
      const some = Math.min(this.#left, count - done);
      if (this.#repeated === undefined) out.set(this.#stream.take(some), done);
      else out.fill(this.#repeated, done, done + some);
      this.#left -= some;
      done += some;
    }
    return out;
  }
}

export class BitRuns {
  readonly #bytes: ByteRuns;
  #current = 0;
  #left = 0;

  constructor(stream: Stream) {
    this.#bytes = new ByteRuns(stream);
  }

  /** A byte for each bit. */
  read(count: number): Uint8Array {
    const bytes = this.#bytes.read(Math.max(0, Math.ceil((count - this.#left) / 8)));
    const out = new Uint8Array(count);
    for (let i = 0, next = 0; i < count; i++) {
      if (this.#left === 0) {
        this.#current = bytes[next++] as number;
        this.#left = 8;
      }
      out[i] = (this.#current >> --this.#left) & 1;
    }
    return out;
  }
}

function readVarint(stream: Stream, out: Longs, index: number): void {
  let low = 0;
  let high = 0;
  for (let shift = 0, byte = 128; byte >= 128; shift += 7) {
    if (shift > 63) throw new Error('an integer is damaged');
    byte = stream.byte();
    if (shift < 32) low |= (byte & 127) << shift;
    if (shift >= 28) high |= shift === 28 ? (byte & 127) >> 4 : (byte & 127) << (shift - 32);
  }
  out[2 * index] = low;
  out[2 * index + 1] = high;
}

function unzigzag(longs: Longs, count: number): void {
  for (let i = 0; i < 2 * count; i += 2) {
    const low = longs[i] as number;
    const high = longs[i + 1] as number;
    const sign = -(low & 1);
    longs[i] = ((low >>> 1) | (high << 31)) ^ sign;
    longs[i + 1] = (high >>> 1) ^ sign;
  }
}

/** `longs[to] = longs[from] + (low, high)`, wrapping round. */
function addLong(longs: Longs, to: number, from: number, low: number, high: number): void {
  const sum = ((longs[2 * from] as number) + low) | 0;
  longs[2 * to + 1] = (longs[2 * from + 1] as number) + high + (sum >>> 0 < low >>> 0 ? 1 : 0);
  longs[2 * to] = sum;
}

/** Reads `count` big-endian integers of `width` bits into `out`, from `first` on. */
function unpack(stream: Stream, width: number, count: number, out: Longs, first = 0): void {
  let position = stream.skip(Math.ceil((width * count) / 8));
  const { bytes } = stream;
  const end = 2 * (first + count);
  if (width <= 24) {
    for (let i = 2 * first, bits = 0, held = 0; i < end; i += 2) {
      for (; held < width; held += 8) bits = (bits << 8) | (bytes[position++] as number);
      held -= width;
      out[i] = (bits >>> held) & ((1 << width) - 1);
      out[i + 1] = 0;
    }
    return;
  }
  for (let i = 2 * first, byte = 0, held = 0; i < end; i += 2) {
    let low = 0;
    let high = 0;
    for (let missing = width; missing > 0; ) {
      if (held === 0) {
        byte = bytes[position++] as number;
        held = 8;
      }
      const some = Math.min(held, missing);
      held -= some;
      missing -= some;
      high = (high << some) | (low >>> (32 - some));
      low = (low << some) | ((byte >> held) & ((1 << some) - 1));
    }
    out[i] = low;
    out[i + 1] = high;
  }
}

/** The bit widths that a 5-bit code stands for. */
export const WIDTHS: readonly number[] = [
  ...Array.from({ length: 24 }, (_, i) => i + 1),
  26,
  28,
  30,
  32,
  40,
  48,
  56,
  64,
];

const widthOf = (code: number): number => WIDTHS[code & 31] as number;

export class IntegerRuns {
  readonly #stream: Stream;
  readonly #signed: boolean;
  readonly #version: 1 | 2;
  readonly #run = new Int32Array(2 * MAX_RUN);
  readonly #scratch = new Int32Array(64);
  #length = 0;
  #used = 0;

  constructor(stream: Stream, signed: boolean, version: 1 | 2) {
    this.#stream = stream;
    this.#signed = signed;
    this.#version = version;
  }

  read(count: number): Longs {
    const out = new Int32Array(2 * count);
    const run = this.#run;
    for (let done = 0; done < count; ) {
      if (this.#used === this.#length) {
        this.#length = this.#version === 1 ? this.#firstVersion() : this.#secondVersion();
        this.#used = 0;
      }
      const some = Math.min(this.#length - this.#used, count - done);
      const from = 2 * this.#used;
      if (some > 16) out.set(run.subarray(from, from + 2 * some), 2 * done);
      else for (let i = 0; i < 2 * some; i++) out[2 * done + i] = run[from + i] as number;
      this.#used += some;
      done += some;
    }
    return out;
  }

  /** Values known to fit 32 bits: lengths, positions, dates. */
  readInts(count: number): Int32Array {
    const longs = this.read(count);
    for (let i = 1; i < count; i++) longs[i] = longs[2 * i] as number;
    return longs.subarray(0, count);
  }

  #decodeSigns(count: number): number {
    if (this.#signed) unzigzag(this.#run, count);
    return count;
  }

  #progression(count: number, low: number, high: number): number {
    for (let i = 1; i < count; i++) addLong(this.#run, i, i - 1, low, high);
    return count;
  }

  #firstVersion(): number {
    const stream = this.#stream;
    const control = stream.byte();
    if (control >= 128) {
      for (let i = 0; i < 256 - control; i++) readVarint(stream, this.#run, i);
      return this.#decodeSigns(256 - control);
    }
    const step = (stream.byte() << 24) >> 24;
    readVarint(stream, this.#run, 0);
    this.#decodeSigns(1);
    return this.#progression(control + 3, step, step >> 31);
  }

  #secondVersion(): number {
    const stream = this.#stream;
    const head = stream.byte();
    const kind = head >> 6;
    if (kind === 0) {
      unpack(stream, (((head >> 3) & 7) + 1) * 8, 1, this.#run);
      this.#decodeSigns(1);
      return this.#progression((head & 7) + 3, 0, 0);
    }
    const code = (head >> 1) & 31;
    const count = (((head & 1) << 8) | stream.byte()) + 1;
    if (kind === 2) return this.#patched(widthOf(code), count);
    if (kind === 3) return this.#deltas(code && widthOf(code), count);
    unpack(stream, widthOf(code), count, this.#run);
    return this.#decodeSigns(count);
  }

  /** A first value and a signed first step, then steps of that sign; with no width, every step is the first. */
  #deltas(width: number, count: number): number {
    const run = this.#run;
    readVarint(this.#stream, run, 0);
    this.#decodeSigns(1);
    readVarint(this.#stream, this.#scratch, 0);
    unzigzag(this.#scratch, 1);
    const stepHigh = this.#scratch[1] as number;
    this.#progression(width ? 2 : count, this.#scratch[0] as number, stepHigh);
    if (!width || count <= 2) return count;
    unpack(this.#stream, width, count - 2, run, 2);
    for (let i = 2; i < count; i++) {
      const low = run[2 * i] as number;
      const high = run[2 * i + 1] as number;
      if (stepHigh < 0) addLong(run, i, i - 1, -low | 0, low ? ~high : -high | 0);
      else addLong(run, i, i - 1, low, high);
    }
    return count;
  }

  /** Narrow offsets from a base, then the high bits of the few that are wider, each after a gap. */
  #patched(width: number, count: number): number {
    const [stream, run, scratch] = [this.#stream, this.#run, this.#scratch];
    const [third, fourth] = [stream.byte(), stream.byte()];
    const [baseBits, patchWidth, patches] = [((third >> 5) + 1) * 8, widthOf(third), fourth & 31];
    const entryWidth = WIDTHS.find((candidate) => candidate >= patchWidth + (fourth >> 5) + 1);
    if (!entryWidth) throw new Error('an integer is damaged');
    unpack(stream, baseBits, 1, scratch);
    const stored = BigInt.asUintN(64, longAt(scratch, 0));
    const magnitude = BigInt.asUintN(baseBits - 1, stored);
    unpack(stream, width, count, run);
    unpack(stream, entryWidth, patches, scratch);
    for (let i = 0, index = 0; i < patches; i++) {
      const entry = BigInt.asUintN(64, longAt(scratch, i));
      index += Number(entry >> BigInt(patchWidth));
      if (index >= count) throw new Error('an integer is damaged');
      setLong(run, index, longAt(run, index) | (BigInt.asUintN(patchWidth, entry) << BigInt(width)));
    }
    setLong(scratch, 0, stored === magnitude ? magnitude : -magnitude);
    for (let i = 0; i < count; i++) addLong(run, i, i, scratch[0] as number, scratch[1] as number);
    return count;
  }
}
