// Cursors over bytes, for the binary formats.

export class ByteReader {
  readonly bytes: Buffer;
  position = 0;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
  }

  get atEnd(): boolean {
    return this.position >= this.bytes.length;
  }

  byte(): number {
    const value = this.bytes[this.position++];
    if (value === undefined) throw new Error('its metadata ends early');
    return value;
  }

  take(length: number): Buffer {
    if (length < 0 || length > this.bytes.length - this.position) throw new Error('its metadata ends early');
    this.position += length;
    return this.bytes.subarray(this.position - length, this.position);
  }

  /** Exact up to 2^53. */
  varint(): number {
    let value = 0;
    for (let weight = 1; ; weight *= 128) {
      const byte = this.byte();
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
  }

  zigzag(): number {
    const value = this.varint();
    return value % 2 ? -(value + 1) / 2 : value / 2;
  }
}

/** A buffer that grows. */
export class ByteWriter {
  bytes = Buffer.allocUnsafe(256);
  length = 0;

  /** Adds `size` bytes for the caller to fill, and returns where they start. It may replace `bytes`. */
  extend(size: number): number {
    const start = this.length;
    this.length += size;
    if (this.length > this.bytes.length) {
      const larger = Buffer.allocUnsafe(Math.max(this.length, this.bytes.length * 2));
      this.bytes.copy(larger, 0, 0, start);
      this.bytes = larger;
    }
    return start;
  }

  byte(value: number): void {
    const start = this.extend(1);
    this.bytes[start] = value;
  }

  put(bytes: Uint8Array): void {
    const start = this.extend(bytes.length);
    this.bytes.set(bytes, start);
  }

  varint(value: number): void {
    let rest = value;
    for (; rest >= 128; rest = Math.floor(rest / 128)) this.byte((rest % 128) | 128);
    this.byte(rest);
  }

  view(): Buffer {
    return this.bytes.subarray(0, this.length);
  }
}

export const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer =>
  Buffer.from(buffer, byteOffset, byteLength);
