import { type MessageHeader, typeCode } from './encode.js';
import { ProtocolError, Type, type WireLimits } from './protocol.js';
import { Scanner } from './scanner.js';
import type { StructSchema, WireType } from './schema.js';

const ALREADY_BOUNDED: WireLimits = { messageBytes: Infinity, depth: Infinity, elements: Infinity };

/** The header at the front of `bytes`, if all of it is there. */
export function readHeader(bytes: Buffer): MessageHeader | undefined {
  const nameEnd = bytes.length < 8 ? Infinity : 8 + bytes.readUInt32BE(4);
  if (bytes.length < nameEnd + 4) return undefined;
  return { type: bytes.readUInt8(3), name: bytes.toString('utf8', 8, nameEnd), sequence: bytes.readInt32BE(nameEnd) };
}

/** Reads a message that a `Scanner` has passed, and that is therefore whole and within the limits. */
export class MessageReader {
  readonly header: MessageHeader;
  readonly #bytes: Buffer;
  #position: number;

  constructor(bytes: Buffer) {
    const header = readHeader(bytes);
    if (!header) throw new ProtocolError('The message is cut short.');
    this.header = header;
    this.#bytes = bytes;
    this.#position = 12 + bytes.readUInt32BE(4);
  }

  /** Fields that the schema lacks, or knows under another type, are skipped. */
  struct<T>(schema: StructSchema<T>): T {
    const value: Record<string, unknown> = {};
    for (let code = this.#byte(); code !== Type.STOP; code = this.#byte()) {
      const id = this.#bytes.readInt16BE(this.#take(2));
      const field = schema.fields.find((each) => each[0] === id);
      if (field && typeCode(field[2]) === code) value[field[1]] = this.#value(field[2]);
      else this.#position = new Scanner(ALREADY_BOUNDED, code, this.#position).scan(this.#bytes) ?? this.#bytes.length;
    }
    for (const [, name, , required] of schema.fields) {
      if (required && !(name in value)) throw new ProtocolError(`${schema.name} lacks its required field ${name}.`);
    }
    return value as T;
  }

  #take(size: number): number {
    this.#position += size;
    return this.#position - size;
  }

  #byte(): number {
    return this.#bytes.readUInt8(this.#position++);
  }

  #length(): number {
    return this.#bytes.readUInt32BE(this.#take(4));
  }

  #value(type: WireType): unknown {
    const bytes = this.#bytes;
    switch (type) {
      case 'bool':
        return this.#byte() !== 0;
      case 'i8':
        return bytes.readInt8(this.#take(1));
      case 'i16':
        return bytes.readInt16BE(this.#take(2));
      case 'i32':
        return bytes.readInt32BE(this.#take(4));
      case 'i64':
        return bytes.readBigInt64BE(this.#take(8));
      case 'double':
        return bytes.readDoubleBE(this.#take(8));
      case 'string':
        return bytes.toString('utf8', this.#take(this.#length()), this.#position);
      case 'binary':
        return bytes.subarray(this.#take(this.#length()), this.#position);
    }
    if (type.kind === 'struct') return this.struct(type);
    if (type.kind === 'map') {
      const map = new Map<unknown, unknown>();
      for (let left = this.#container(type.key, type.value); left > 0; left--) {
        map.set(this.#value(type.key), this.#value(type.value));
      }
      return map;
    }
    const items: unknown[] = [];
    for (let left = this.#container(type.element); left > 0; left--) items.push(this.#value(type.element));
    return items;
  }

  /** Reads the header of a list or map, and returns its length. */
  #container(...types: WireType[]): number {
    const agreements = types.map((type) => this.#byte() === typeCode(type));
    const length = this.#length();
    if (length > 0 && agreements.includes(false)) throw new ProtocolError('A list or map holds the wrong type.');
    return length;
  }
}
