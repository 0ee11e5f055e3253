// Arrow as the engine's values. Times and decimals are read from the buffers, since Arrow's getters round them.
import * as arrow from 'apache-arrow';
import {
  arrayOf,
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  DAY_TIME,
  type DataType,
  DOUBLE,
  decimalOf,
  type Field,
  FLOAT,
  INT,
  MAX_PRECISION,
  mapOf,
  SMALLINT,
  STRING,
  structOf,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  TINYINT,
  VOID,
  YEAR_MONTH,
} from '../types/data-type.js';
import { floorDiv } from '../types/datetime.js';
import { at, SkepError, UnsupportedError } from '../types/errors.js';
import type { Row, Value } from '../types/value.js';

/** `read` gives a way to get each value of an array that is not NULL. */
interface Reader {
  readonly type: DataType;
  read(data: arrow.Data): (index: number) => Value;
}

const { DataType: Arrow } = arrow;

/** By width; an unsigned integer takes the next. */
const INTEGERS = [TINYINT, SMALLINT, INT, BIGINT, decimalOf(20, 0)];
const MS_PER_DAY = 86_400_000n;

function valuesOf(data: arrow.Data, reader: Reader): Value[] {
  const get = reader.read(data);
  return Array.from({ length: data.length }, (_, index) => (data.getValid(index) ? get(index) : null));
}

const byGetter = (type: DataType): Reader => ({
  type,
  read(data): (index: number) => Value {
    const vector = new arrow.Vector([data]);
    return (index) => vector.get(index);
  },
});

const byBuffer = (type: DataType, convert: (value: bigint) => Value): Reader => ({
  type,
  read: (data) => (index) => convert(BigInt(data.values[index])),
});

function microsOf(count: bigint, unit: arrow.TimeUnit): bigint {
  const micros = floorDiv(count * 1_000_000n, 1000n ** BigInt(unit));
  if (BigInt.asIntN(64, micros) === micros) return micros;
  throw new SkepError('DATETIME_OVERFLOW', 'A time in the Arrow table is beyond the range of SQL.');
}

const decimalReader = ({ precision, scale, bitWidth }: arrow.Decimal): Reader => ({
  type: decimalOf(precision, scale),
  read: (data) => (index) => {
    const words = (data.values as Uint32Array).subarray((index * bitWidth) / 32, ((index + 1) * bitWidth) / 32);
    return BigInt.asIntN(
      bitWidth,
      words.reduceRight((high, word) => (high << 32n) | BigInt(word), 0n),
    );
  },
});

function structReader(children: readonly arrow.Field[]): Reader & { readonly fields: readonly Field[] } {
  const readers = children.map(({ type }) => readerOf(type));
  const fields = children.map(({ name }, i) => ({ name, type: at(readers, i).type }));
  return {
    fields,
    type: structOf(fields),
    read(data): (index: number) => Value {
      const columns = readers.map((reader, i) => valuesOf(at(data.children, i), reader));
      return (index) => columns.map((column) => column[index] ?? null);
    },
  };
}

/** Without a fixed `size`, offsets say where each list starts. */
const listReader = (type: DataType, item: Reader, size?: number): Reader => ({
  type,
  read(data): (index: number) => Value {
    const items = valuesOf(at(data.children, 0), item);
    const start = (index: number): number => (size === undefined ? Number(data.valueOffsets[index]) : index * size);
    return (index) => items.slice(start(index), start(index + 1));
  },
});

function nestedReader(type: arrow.DataType): Reader | undefined {
  if (Arrow.isStruct(type)) return structReader(type.children);
  if (Arrow.isMap(type)) {
    const entry = structReader(at(type.children, 0).type.children);
    return listReader(mapOf(at(entry.fields, 0).type, at(entry.fields, 1).type), entry);
  }
  if (Arrow.isList(type) || Arrow.isLargeList(type) || Arrow.isFixedSizeList(type)) {
    const item = readerOf(type.valueType);
    return listReader(arrayOf(item.type), item, Arrow.isFixedSizeList(type) ? type.listSize : undefined);
  }
  if (!Arrow.isDictionary(type)) return undefined;
  const entry = readerOf(type.dictionary);
  return {
    type: entry.type,
    read(data): (index: number) => Value {
      const entries = (data.dictionary?.data ?? []).flatMap((chunk) => valuesOf(chunk, entry));
      return (index) => entries[Number(data.values[index])] ?? null;
    },
  };
}

function readerOf(type: arrow.DataType): Reader {
  if (Arrow.isNull(type)) return byGetter(VOID);
  if (Arrow.isBool(type)) return byGetter(BOOLEAN);
  if (Arrow.isInt(type)) {
    const target = at(INTEGERS, Math.log2(type.bitWidth / 8) + (type.isSigned ? 0 : 1));
    return byBuffer(target, target === BIGINT || target.kind === 'decimal' ? BigInt : Number);
  }
  if (Arrow.isFloat(type)) return byGetter(type.precision === arrow.Precision.DOUBLE ? DOUBLE : FLOAT);
  if (Arrow.isUtf8(type) || Arrow.isLargeUtf8(type) || Arrow.isUtf8View(type)) return byGetter(STRING);
  if (Arrow.isBinary(type) || Arrow.isLargeBinary(type) || Arrow.isFixedSizeBinary(type) || Arrow.isBinaryView(type)) {
    return byGetter(BINARY);
  }
  if (Arrow.isDecimal(type) && type.precision <= MAX_PRECISION && type.scale >= 0 && type.scale <= type.precision) {
    return decimalReader(type);
  }
  if (Arrow.isDate(type)) {
    return byBuffer(DATE, (count) => Number(type.unit === arrow.DateUnit.DAY ? count : floorDiv(count, MS_PER_DAY)));
  }
  if (Arrow.isTimestamp(type)) {
    return byBuffer(type.timezone ? TIMESTAMP : TIMESTAMP_NTZ, (count) => microsOf(count, type.unit));
  }
  if (Arrow.isDuration(type)) return byBuffer(DAY_TIME, (count) => microsOf(count, type.unit));
  if (Arrow.isInterval(type) && type.unit === arrow.IntervalUnit.YEAR_MONTH) return byBuffer(YEAR_MONTH, Number);
  const nested = nestedReader(type);
  if (nested) return nested;
  throw new UnsupportedError(`the Arrow type ${type}`);
}

export function fromArrow(table: arrow.Table): { fields: readonly Field[]; blocks: Iterable<Row[]> } {
  const reader = structReader(table.schema.fields);
  if (reader.fields.length === 0) throw new TypeError('The Arrow table has no columns.');
  function* blocks(): Generator<Row[]> {
    for (const { data } of table.batches) yield valuesOf(data, reader) as Row[];
  }
  return { fields: reader.fields, blocks: blocks() };
}
