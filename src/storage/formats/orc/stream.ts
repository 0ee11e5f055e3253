// A run of an ORC file's bytes, read and decompressed a chunk at a time.
import type { Decompress } from '../codecs.js';
import type { Input } from '../input.js';

export interface Source {
  readonly input: Input;
  readonly decompress?: Decompress;
  readonly blockSize: number;
}

const PLAIN_CHUNK = 1 << 18;
const CHUNK_HEADER = 3;

export class Stream {
  bytes: Buffer = Buffer.alloc(0);
  position = 0;
  readonly #source: Source;
  readonly #end: number;
  #offset: number;

  constructor(source: Source, offset: number, length: number) {
    this.#source = source;
    this.#offset = offset;
    this.#end = offset + length;
  }

  /** Makes `bytes` hold `count` more from `position` on, or as many as are left. */
  prefetch(count: number): void {
    let held = this.bytes.length - this.position;
    if (held >= count || this.#offset >= this.#end) return;
    const parts = held ? [this.bytes.subarray(this.position)] : [];
    while (held < count && this.#offset < this.#end) {
      const chunk = this.#nextChunk();
      parts.push(chunk);
      held += chunk.length;
    }
    this.bytes = parts.length === 1 ? (parts[0] as Buffer) : Buffer.concat(parts);
    this.position = 0;
  }

  /** Moves past `count` bytes, and returns where they start in `bytes`. */
  skip(count: number): number {
    if (this.position + count > this.bytes.length) this.prefetch(count);
    if (count < 0 || this.position + count > this.bytes.length) throw new Error('the data of a column ends early');
    this.position += count;
    return this.position - count;
  }

  byte(): number {
    const position = this.position < this.bytes.length ? this.position++ : this.skip(1);
    return this.bytes[position] as number;
  }

  take(count: number): Buffer {
    const start = this.skip(count);
    return this.bytes.subarray(start, start + count);
  }

  rest(): Buffer {
    this.prefetch(Infinity);
    return this.take(this.bytes.length - this.position);
  }

  #read(length: number): Buffer {
    if (length > this.#end - this.#offset) throw new Error('a compressed chunk is damaged');
    this.#offset += length;
    return this.#source.input.read(this.#offset - length, length);
  }

  #nextChunk(): Buffer {
    const { decompress, blockSize } = this.#source;
    if (!decompress) return this.#read(Math.min(PLAIN_CHUNK, this.#end - this.#offset));
    const header = this.#read(CHUNK_HEADER).readUIntLE(0, CHUNK_HEADER);
    const chunk = this.#read(header >> 1);
    return header & 1 ? chunk : decompress(chunk, blockSize);
  }
}
