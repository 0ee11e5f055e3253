// Writes a TRowSet straight from vectors. The field numbers here are those of thrift/TCLIService.thrift.
import { endianness } from 'node:os';
import type { Block } from '../service/cursor.js';
import type { Batch, Vector } from '../types/batch.js';
import { isNullAt, setBit } from '../types/batches.js';
import type { DataType, Field, TypeKind } from '../types/data-type.js';
import { at, SkepError } from '../types/errors.js';
import type { Streamed } from '../wire/encode.js';
import { TProtocolVersion } from '../wire/generated/tcli-service.js';
import { Type } from '../wire/protocol.js';
import type { Writer } from '../wire/writer.js';

/** A member of the unions TColumn and TColumnValue, which number theirs alike. */
interface Member {
  readonly id: number;
  readonly wireType: number;
  readonly vector: Vector['kind'];
}

const STRING_MEMBER: Member = { id: 7, wireType: Type.STRING, vector: 'bytes' };
const DOUBLE_MEMBER: Member = { id: 6, wireType: Type.DOUBLE, vector: 'float64' };
const MEMBERS: Partial<Record<TypeKind, Member>> = {
  boolean: { id: 1, wireType: Type.BOOL, vector: 'boolean' },
  tinyint: { id: 2, wireType: Type.BYTE, vector: 'int8' },
  smallint: { id: 3, wireType: Type.I16, vector: 'int16' },
  int: { id: 4, wireType: Type.I32, vector: 'int32' },
  bigint: { id: 5, wireType: Type.I64, vector: 'int64' },
  float: DOUBLE_MEMBER,
  double: DOUBLE_MEMBER,
  binary: { ...STRING_MEMBER, id: 8 },
};

const LITTLE_ENDIAN = endianness() === 'LE';

const memberOf = (type: DataType): Member => MEMBERS[type.kind] ?? STRING_MEMBER;

/** The bytes of rows `start` up to `end`, in the machine's byte order. */
function bytesOf(vector: Vector, start: number, end: number): Uint8Array {
  if (vector.kind === 'bytes') return vector.data.subarray(vector.offsets[start], vector.offsets[end]);
  const { buffer, byteOffset, BYTES_PER_ELEMENT: width } = vector.values;
  return new Uint8Array(buffer, byteOffset + start * width, (end - start) * width);
}

function writeValues(writer: Writer, vector: Vector, start: number, end: number): void {
  if (vector.kind === 'bytes') {
    writer.share(bytesOf(vector, start, end));
    return;
  }
  const written = writer.raw(bytesOf(vector, start, end));
  if (!LITTLE_ENDIAN) return;
  if (vector.kind === 'int16') written.swap16();
  else if (vector.kind === 'int32') written.swap32();
  else if (vector.kind === 'int64' || vector.kind === 'float64') written.swap64();
}

function vectorAt(batch: Batch, column: number, member: Member): Vector {
  const vector = at(batch.vectors, column);
  if (vector.kind === member.vector) return vector;
  throw new SkepError('INTERNAL_ERROR', `Column ${column + 1} came as ${vector.kind}, not as ${member.vector}.`);
}

/** One bitmap for the block, with no bit past its last row and no trailing zero byte. */
function nullsOf({ batches, rowCount }: Block, column: number): Uint8Array {
  let bits: Uint8Array | undefined;
  let [first, last] = [0, -1];
  for (const batch of batches) {
    const { nulls } = at(batch.vectors, column);
    for (let row = 0; nulls && row < batch.rowCount; row++) {
      if (!isNullAt(nulls, row)) continue;
      bits ??= new Uint8Array((rowCount + 7) >> 3);
      last = first + row;
      setBit(bits, last);
    }
    first += batch.rowCount;
  }
  return bits?.subarray(0, (last >> 3) + 1) ?? new Uint8Array(0);
}

function writeColumns(writer: Writer, fields: readonly Field[], block: Block): void {
  writer.list(Type.STRUCT, fields.length);
  let size = fields.length * (32 + (block.rowCount >> 3));
  for (const { vectors, rowCount } of block.batches) {
    for (const vector of vectors) if (vector.kind !== 'bytes') size += bytesOf(vector, 0, rowCount).length;
  }
  writer.reserve(size + 16);
  for (const [column, { type }] of fields.entries()) {
    const member = memberOf(type);
    writer.field(Type.STRUCT, member.id);
    writer.field(Type.LIST, 1);
    writer.list(member.wireType, block.rowCount);
    for (const batch of block.batches) writeValues(writer, vectorAt(batch, column, member), 0, batch.rowCount);
    writer.field(Type.STRING, 2);
    writer.binary(nullsOf(block, column));
    writer.stop();
    writer.stop();
  }
}

function writeRows(writer: Writer, fields: readonly Field[], block: Block): void {
  const members = fields.map(({ type }) => (type.kind === 'binary' ? STRING_MEMBER : memberOf(type)));
  writer.list(Type.STRUCT, block.rowCount);
  for (const batch of block.batches) {
    for (let row = 0; row < batch.rowCount; row++) {
      writer.field(Type.LIST, 1);
      writer.list(Type.STRUCT, members.length);
      for (const [column, member] of members.entries()) {
        const vector = vectorAt(batch, column, member);
        writer.field(Type.STRUCT, member.id);
        if (!isNullAt(vector.nulls, row)) {
          writer.field(member.wireType, 1);
          writeValues(writer, vector, row, row + 1);
        }
        writer.stop();
        writer.stop();
      }
      writer.stop();
    }
  }
}

export function rowSet(fields: readonly Field[], block: Block, version: number): Streamed {
  return (writer) => {
    writer.field(Type.I64, 1);
    writer.i64(BigInt(block.offset));
    writer.field(Type.LIST, 2);
    if (version < TProtocolVersion.HIVE_CLI_SERVICE_PROTOCOL_V6) writeRows(writer, fields, block);
    else {
      writer.list(Type.STRUCT, 0);
      writer.field(Type.LIST, 3);
      writeColumns(writer, fields, block);
    }
    writer.stop();
  };
}
