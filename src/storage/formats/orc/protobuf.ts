// Protocol Buffers, as far as ORC's metadata uses them.
import { ByteReader } from '../bytes.js';

const WIRE = { varint: 0, fixed64: 1, sized: 2, fixed32: 5 };

function readVarint(reader: ByteReader): bigint {
  let value = 0n;
  for (let shift = 0n; ; shift += 7n) {
    const byte = reader.byte();
    value |= BigInt(byte & 127) << shift;
    if (byte < 128) return value;
  }
}

function readField(reader: ByteReader, wire: number): bigint | Buffer {
  if (wire === WIRE.varint) return readVarint(reader);
  if (wire === WIRE.sized) return reader.take(reader.varint());
  if (wire === WIRE.fixed64 || wire === WIRE.fixed32) return reader.take(wire === WIRE.fixed64 ? 8 : 4);
  throw new Error('its metadata is damaged');
}

/** A message's fields by number. Inner messages are decoded when asked for. */
export class Message {
  readonly #fields = new Map<number, (bigint | Buffer)[]>();

  constructor(bytes: Buffer) {
    for (const reader = new ByteReader(bytes); !reader.atEnd; ) {
      const tag = reader.varint();
      const items = this.#fields.get(tag >> 3) ?? [];
      items.push(readField(reader, tag & 7));
      this.#fields.set(tag >> 3, items);
    }
  }

  number(id: number): number | undefined {
    const item = this.#fields.get(id)?.at(-1);
    return typeof item === 'bigint' ? Number(item) : undefined;
  }

  signed(id: number): bigint | undefined {
    const item = this.#fields.get(id)?.at(-1);
    return typeof item === 'bigint' ? (item >> 1n) ^ -(item & 1n) : undefined;
  }

  /** Packed or not. */
  numbers(id: number): number[] {
    return (this.#fields.get(id) ?? []).flatMap((item) => {
      if (typeof item === 'bigint') return Number(item);
      const numbers: number[] = [];
      for (const reader = new ByteReader(item); !reader.atEnd; ) numbers.push(reader.varint());
      return numbers;
    });
  }

  buffers(id: number): Buffer[] {
    return (this.#fields.get(id) ?? []).filter((item) => typeof item !== 'bigint');
  }

  text(id: number): string | undefined {
    return this.buffers(id).at(-1)?.toString();
  }

  messages(id: number): Message[] {
    return this.buffers(id).map((bytes) => new Message(bytes));
  }
}
