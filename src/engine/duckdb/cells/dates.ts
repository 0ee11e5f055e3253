import { isNullAt } from '../../../types/batches.js';
import { dateText } from '../../../types/datetime-text.js';
import { type Cells, lazily, ROWS } from './scratch.js';

/** The text of a chunk's dates. */
export const dateCells: (values: Int32Array, nulls: Uint8Array | null) => Cells = lazily(() => {
  /** The text of a date whose year has four digits, and room for the longest cell. */
  const LENGTH = 10;
  const CELL = 20;
  /** 179 years of days. */
  const SLOTS = 1 << 16;

  const days = new Int32Array(ROWS);
  const offsets = new Uint32Array(ROWS + 1);
  const bytes = Buffer.alloc(ROWS * CELL);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  /** Each slot is four words: a day, then its text. The system backs only the pages that are used. */
  const known = new Int32Array(4 * SLOTS);

  /** Writes a cell the slow way, keeps its text if that has the usual length, and returns its end. */
  function writeNew(day: number, start: number, slot: number): number {
    const length = bytes.write(dateText(day), start + 4, 'latin1');
    view.setInt32(start, length);
    if (length === LENGTH) known.set([day, ...[4, 8, 12].map((at) => view.getInt32(start + at, true))], slot);
    return start + 4 + length;
  }

  function writeCells(count: number, nulls: Uint8Array | null): void {
    for (let row = 0, end = 0; row < count; row++) {
      const day = days[row] as number;
      const slot = (day & (SLOTS - 1)) << 2;
      if (nulls !== null && isNullAt(nulls, row)) {
        view.setInt32(end, 0);
        end += 4;
      } else if (known[slot] === day && known[slot + 1] !== 0) {
        view.setInt32(end, LENGTH);
        view.setInt32(end + 4, known[slot + 1] as number, true);
        view.setInt32(end + 8, known[slot + 2] as number, true);
        view.setInt32(end + 12, known[slot + 3] as number, true);
        end += 4 + LENGTH;
      } else end = writeNew(day, end, slot);
      offsets[row + 1] = end;
    }
  }

  return (values, nulls) => {
    days.set(values);
    writeCells(values.length, nulls);
    return {
      offsets: offsets.slice(0, values.length + 1),
      data: Buffer.from(bytes.subarray(0, offsets[values.length])),
    };
  };
});
