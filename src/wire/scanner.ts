import { ProtocolError, Type, VERSION_1, type WireLimits } from './protocol.js';

const MAX_NAME_BYTES = 256;
const UUID = 16;

const FIXED_WIDTHS: ReadonlyMap<number, number> = new Map([
  [Type.BOOL, 1],
  [Type.BYTE, 1],
  [Type.I16, 2],
  [Type.I32, 4],
  [Type.I64, 8],
  [Type.DOUBLE, 8],
  [UUID, 16],
]);

/** A struct, or a container with `left` values to go. A map's alternate between its two types. */
type Level = 'struct' | { left: number; readonly types: readonly [even: number, odd: number] };

/**
 * Finds where a value ends, and holds it to the limits. Unframed Thrift gives no length up front, so the scan resumes
 * as bytes arrive. It allocates nothing from a declared size.
 */
export class Scanner {
  readonly #limits: WireLimits;
  readonly #levels: Level[] = [];
  #position: number;
  #elements = 0;
  /** The type of the value that starts at the position, if one does. */
  #pending: number | 'message' | undefined;

  constructor(limits: WireLimits, what: number | 'message' = 'message', position = 0) {
    this.#limits = limits;
    this.#pending = what;
    this.#position = position;
  }

  /** The end of the value, or undefined if `bytes`, which must extend those of the last call, stop short of it. */
  scan(bytes: Buffer): number | undefined {
    while (this.#position <= bytes.length) {
      if (this.#pending !== undefined) {
        if (!this.#enter(this.#pending, bytes)) return undefined;
        this.#pending = undefined;
        continue;
      }
      const level = this.#levels.at(-1);
      if (level === undefined) return this.#position;
      if (level === 'struct') {
        const type = bytes[this.#position];
        if (type === undefined) return undefined;
        this.#advance(type === Type.STOP ? 1 : 3);
        if (type === Type.STOP) this.#levels.pop();
        else this.#pending = type;
      } else if (level.left === 0) this.#levels.pop();
      else if (!this.#skipStrings(level, bytes)) this.#pending = level.types[level.left-- % 2];
    }
    return undefined;
  }

  /** Result sets are mostly lists of strings, which deserve a loop of their own. False if it passed none. */
  #skipStrings(level: Exclude<Level, 'struct'>, bytes: Buffer): boolean {
    if (level.types[0] !== Type.STRING || level.types[1] !== Type.STRING) return false;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const last = bytes.length - 4;
    let [at, left] = [this.#position, level.left];
    for (; left > 0 && at <= last; left--) at += 4 + view.getUint32(at);
    if (left === level.left) return false;
    level.left = left;
    this.#advance(at - this.#position);
    return true;
  }

  /** Steps over a scalar, or into anything else. False when its header has not all arrived. */
  #enter(type: number | 'message', bytes: Buffer): boolean {
    const at = this.#position;
    const available = bytes.length - at;
    switch (type) {
      case 'message':
        if (available >= 2 && bytes.readUInt16BE(at) !== VERSION_1) {
          throw new ProtocolError("The message is not in Thrift's binary protocol.");
        }
        if (available < 8) return false;
        if (bytes.readUInt32BE(at + 4) > MAX_NAME_BYTES) throw new ProtocolError('The method name is too long.');
        this.#advance(12 + bytes.readUInt32BE(at + 4));
        this.#descend('struct');
        return true;
      case Type.STRING:
        if (available < 4) return false;
        this.#advance(4 + bytes.readUInt32BE(at));
        return true;
      case Type.STRUCT:
        this.#descend('struct');
        return true;
      case Type.LIST:
      case Type.SET: {
        if (available < 5) return false;
        const [element, length] = [bytes.readUInt8(at), this.#count(bytes.readUInt32BE(at + 1))];
        const width = FIXED_WIDTHS.get(element);
        this.#advance(5 + length * (width ?? 0));
        if (width === undefined) this.#descend({ left: length, types: [element, element] });
        return true;
      }
      case Type.MAP: {
        if (available < 6) return false;
        const left = 2 * this.#count(bytes.readUInt32BE(at + 2));
        this.#descend({ left, types: [bytes.readUInt8(at), bytes.readUInt8(at + 1)] });
        this.#advance(6);
        return true;
      }
      default: {
        const width = FIXED_WIDTHS.get(type);
        if (width === undefined) throw new ProtocolError(`The message has a value of the unknown type ${type}.`);
        this.#advance(width);
        return true;
      }
    }
  }

  #advance(size: number): void {
    this.#position += size;
    if (this.#position > this.#limits.messageBytes) {
      throw new ProtocolError(`The message is larger than the limit of ${this.#limits.messageBytes} bytes.`);
    }
  }

  #count(length: number): number {
    this.#elements += length;
    if (this.#elements <= this.#limits.elements) return length;
    throw new ProtocolError(`The message's lists and maps have more than ${this.#limits.elements} elements.`);
  }

  #descend(level: Level): void {
    if (this.#levels.push(level) > this.#limits.depth) {
      throw new ProtocolError(`The message nests deeper than ${this.#limits.depth} levels.`);
    }
  }
}

/** Cuts a stream of bytes into whole messages. */
export class MessageSplitter {
  readonly #limits: WireLimits;
  #scanner: Scanner;
  #buffer: Buffer = Buffer.alloc(0);
  #length = 0;

  constructor(limits: WireLimits) {
    this.#limits = limits;
    this.#scanner = new Scanner(limits);
  }

  /** The part of a message that has arrived so far. */
  get partial(): Buffer {
    return this.#buffer.subarray(0, this.#length);
  }

  push(chunk: Buffer): void {
    if (this.#length === 0) this.#buffer = chunk;
    else {
      const needed = this.#length + chunk.length;
      if (needed > this.#buffer.length) {
        const grown = Buffer.allocUnsafe(2 * needed);
        this.partial.copy(grown);
        this.#buffer = grown;
      }
      chunk.copy(this.#buffer, this.#length);
    }
    this.#length += chunk.length;
  }

  next(): Buffer | undefined {
    const bytes = this.partial;
    const end = this.#scanner.scan(bytes);
    if (end === undefined) return undefined;
    this.#scanner = new Scanner(this.#limits);
    this.#length -= end;
    this.#buffer = this.#length === 0 ? Buffer.alloc(0) : bytes.subarray(end);
    return bytes.subarray(0, end);
  }
}

/** Checks that `bytes`, such as the body of an HTTP request, are exactly one message. */
export function wholeMessage(bytes: Buffer, limits: WireLimits): Buffer {
  const end = new Scanner(limits).scan(bytes);
  if (end === bytes.length) return bytes;
  throw new ProtocolError(end === undefined ? 'The message is cut short.' : 'There are bytes after the message.');
}
