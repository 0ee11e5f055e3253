import { MessageType, TApplicationException, Type, VERSION_1 } from './protocol.js';
import type { StructSchema, WireType } from './schema.js';
import { Writer } from './writer.js';

/** Stands for a value and writes its bytes itself: the way bulk data avoids an object per cell. */
export type Streamed = (writer: Writer) => void;

const TYPE_CODES = {
  bool: Type.BOOL,
  i8: Type.BYTE,
  i16: Type.I16,
  i32: Type.I32,
  i64: Type.I64,
  double: Type.DOUBLE,
  string: Type.STRING,
  binary: Type.STRING,
  list: Type.LIST,
  set: Type.SET,
  map: Type.MAP,
  struct: Type.STRUCT,
};

export const typeCode = (type: WireType): number => TYPE_CODES[typeof type === 'string' ? type : type.kind];

/** The generated types guarantee that `value` has the shape of `type`. */
function writeValue(writer: Writer, type: WireType, value: unknown): void {
  if (typeof value === 'function') (value as Streamed)(writer);
  else if (type === 'bool') writer.i8(value ? 1 : 0);
  else if (typeof type === 'string') writer[type](value as never);
  else if (type.kind === 'struct') writeStruct(writer, type, value as Readonly<Record<string, unknown>>);
  else if (type.kind === 'map') {
    const map = value as ReadonlyMap<unknown, unknown>;
    writer.i8(typeCode(type.key));
    writer.list(typeCode(type.value), map.size);
    for (const [key, item] of map) {
      writeValue(writer, type.key, key);
      writeValue(writer, type.value, item);
    }
  } else {
    const items = value as readonly unknown[];
    writer.list(typeCode(type.element), items.length);
    for (const item of items) writeValue(writer, type.element, item);
  }
}

function writeStruct(writer: Writer, schema: StructSchema<unknown>, value: Readonly<Record<string, unknown>>): void {
  for (const [id, name, type] of schema.fields) {
    if (value[name] === undefined) continue;
    writer.field(typeCode(type), id);
    writeValue(writer, type, value[name]);
  }
  writer.stop();
}

export interface MessageHeader {
  readonly type: number;
  readonly name: string;
  readonly sequence: number;
}

export function encodeMessage<T>(header: MessageHeader, schema: StructSchema<T>, body: T): Writer {
  const writer = new Writer();
  writer.i32((VERSION_1 << 16) | header.type);
  writer.string(header.name);
  writer.i32(header.sequence);
  writeValue(writer, schema, body);
  return writer;
}

/** The reply to a call that could not be dispatched. */
export const encodeException = (call: Omit<MessageHeader, 'type'>, type: number, message: string): Writer =>
  encodeMessage({ ...call, type: MessageType.EXCEPTION }, TApplicationException, { message, type });
