// Dates and narrow decimals as the text that clients get. DuckDB streams on one thread, and its casts to text would
// take that as long again as the scan; here they run beside it.
import type { Vector } from '../../types/batch.js';
import { isNullAt } from '../../types/batches.js';
import type { DataType } from '../../types/data-type.js';
import { dateText } from '../../types/datetime-text.js';

/** A double holds every integer of this many digits. */
const MAX_DIGITS = 15;
/** Room for a cell: its length, and the longest text of a date or of such a decimal. */
const DATE_CELL = 20;
const DECIMAL_CELL = 4 + MAX_DIGITS + 3;
/** 179 years of days. */
const DATE_SLOTS = 1 << 16;
const [ZERO, POINT, MINUS] = [0x30, 0x2e, 0x2d];

/** A query may give a column of this type as it is, and its batches will hold text. */
export const isRendered = (type: DataType): boolean =>
  type.kind === 'date' || (type.kind === 'decimal' && type.precision <= MAX_DIGITS);

/** Each slot holds a day and its cell. The system backs only the pages that are used. */
let dates: { readonly days: Int32Array; readonly cells: Buffer; readonly words: Int32Array } | undefined;

export function dateVector(values: Int32Array, nulls: Uint8Array | null): Vector {
  if (!dates) {
    const words = new Int32Array((DATE_SLOTS * DATE_CELL) / 4);
    dates = { days: new Int32Array(DATE_SLOTS), cells: Buffer.from(words.buffer), words };
  }
  const { days, cells, words } = dates;
  const offsets = new Uint32Array(values.length + 1);
  const data = Buffer.allocUnsafe(values.length * DATE_CELL);
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  let end = 0;
  for (let row = 0; row < values.length; row++) {
    if (isNullAt(nulls, row)) {
      view.setInt32(end, 0);
      end += 4;
    } else {
      const day = values[row] as number;
      const slot = day & (DATE_SLOTS - 1);
      const start = slot * DATE_CELL;
      const first = start >> 2;
      if (days[slot] !== day || words[first] === 0) {
        days[slot] = day;
        cells.writeUInt32BE(cells.write(dateText(day), start + 4, 'latin1'), start);
      }
      for (let i = 0; i < DATE_CELL >> 2; i++) view.setInt32(end + 4 * i, words[first + i] as number, true);
      end += 4 + (cells[start + 3] as number);
    }
    offsets[row + 1] = end;
  }
  return { kind: 'bytes', nulls, offsets, data: data.subarray(0, end) };
}

/** The unscaled values of a decimal column, which DuckDB holds in integers of `width` bytes. */
function unscaledOf(buffer: ArrayBuffer, width: number): ArrayLike<number> {
  if (width < 8) return width === 2 ? new Int16Array(buffer) : new Int32Array(buffer);
  const [halves, values] = [new Int32Array(buffer), new Float64Array(buffer)];
  for (let i = 0; i < values.length; i++) {
    values[i] = (halves[2 * i + 1] as number) * 2 ** 32 + ((halves[2 * i] as number) >>> 0);
  }
  return values;
}

export function decimalVector(buffer: ArrayBuffer, width: number, scale: number, nulls: Uint8Array | null): Vector {
  const values = unscaledOf(buffer, width);
  const offsets = new Uint32Array(values.length + 1);
  const data = Buffer.allocUnsafe(values.length * DECIMAL_CELL);
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  let end = 0;
  for (let row = 0; row < values.length; row++) {
    const start = end + 4;
    end = start;
    if (!isNullAt(nulls, row)) {
      const value = values[row] as number;
      const size = Math.abs(value);
      let digits = 1;
      for (let bound = 10; bound <= size; bound *= 10) digits++;
      if (digits <= scale) digits = scale + 1;
      if (value < 0) data[end++] = MINUS;
      end += scale > 0 ? digits + 1 : digits;
      // In two halves, since dividing 32-bit integers is far quicker than dividing doubles.
      const high = Math.floor(size / 1e9) | 0;
      for (let done = 0, at = end, rest = (size - high * 1e9) | 0; done < digits; done++) {
        if (done === 9) rest = high;
        if (done === scale && scale > 0) data[--at] = POINT;
        const next = (rest / 10) | 0;
        data[--at] = ZERO + rest - next * 10;
        rest = next;
      }
    }
    view.setUint32(start - 4, end - start);
    offsets[row + 1] = end;
  }
  return { kind: 'bytes', nulls, offsets, data: data.subarray(0, end) };
}
