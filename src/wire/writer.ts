/** Room kept at the front, so that a transport can add its length prefix without a copy. */
const PREFIX_BYTES = 4;
/** Fewer bytes cost less to copy than to send as a piece of their own. */
const SHARED_BYTES = 4096;

/** A growing buffer with the binary protocol's primitives. */
export class Writer {
  #buffer = Buffer.allocUnsafe(512);
  #end = PREFIX_BYTES;
  readonly #shared: { readonly at: number; readonly bytes: Uint8Array }[] = [];

  /** Makes room for `size` more bytes at once. */
  reserve(size: number): void {
    if (this.#end + size <= this.#buffer.length) return;
    const grown = Buffer.allocUnsafe(Math.max(this.#end + size, this.#buffer.length * 2));
    this.#buffer.copy(grown, 0, 0, this.#end);
    this.#buffer = grown;
  }

  i8(value: number): void {
    this.reserve(1);
    this.#buffer[this.#end++] = value;
  }

  i16(value: number): void {
    this.reserve(2);
    this.#end = this.#buffer.writeInt16BE(value, this.#end);
  }

  i32(value: number): void {
    this.reserve(4);
    this.#end = this.#buffer.writeInt32BE(value, this.#end);
  }

  i64(value: bigint): void {
    this.reserve(8);
    this.#end = this.#buffer.writeBigInt64BE(value, this.#end);
  }

  double(value: number): void {
    this.reserve(8);
    this.#end = this.#buffer.writeDoubleBE(value, this.#end);
  }

  string(value: string): void {
    const length = Buffer.byteLength(value);
    this.i32(length);
    this.reserve(length);
    this.#end += this.#buffer.write(value, this.#end);
  }

  binary(value: Uint8Array): void {
    this.i32(value.length);
    this.raw(value);
  }

  /** Appends bytes as they are, and returns their place in the buffer, which is valid until the next write. */
  raw(bytes: Uint8Array): Buffer {
    this.reserve(bytes.length);
    this.#buffer.set(bytes, this.#end);
    this.#end += bytes.length;
    return this.#buffer.subarray(this.#end - bytes.length, this.#end);
  }

  /** As `raw`, for bytes that will not change, which need not be copied. */
  share(bytes: Uint8Array): void {
    if (bytes.length < SHARED_BYTES) this.raw(bytes);
    else this.#shared.push({ at: this.#end, bytes });
  }

  field(type: number, id: number): void {
    this.i8(type);
    this.i16(id);
  }

  list(elementType: number, length: number): void {
    this.i8(elementType);
    this.i32(length);
  }

  /** Ends a struct. */
  stop(): void {
    this.i8(0);
  }

  /** What was written, in order; with `framed`, after its length. */
  pieces(framed: boolean): Uint8Array[] {
    const pieces: Uint8Array[] = [];
    let [from, size] = [framed ? 0 : PREFIX_BYTES, this.#end - PREFIX_BYTES];
    for (const { at, bytes } of this.#shared) {
      if (at > from) pieces.push(this.#buffer.subarray(from, at));
      pieces.push(bytes);
      from = at;
      size += bytes.length;
    }
    this.#buffer.writeUInt32BE(size);
    return [...pieces, this.#buffer.subarray(from, this.#end)];
  }

  bytes(): Buffer {
    return Buffer.concat(this.pieces(false));
  }

  /** The bytes, after their length. */
  frame(): Buffer {
    return Buffer.concat(this.pieces(true));
  }
}
