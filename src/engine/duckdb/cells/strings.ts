import { isNullAt } from '../../../types/batches.js';
import { native } from '../bindings.js';
import { type Cells, lazily, ROWS } from './scratch.js';

/** A string is 16 bytes: its length, then either the text itself or a 4-byte prefix and a pointer. */
export const STRING_WIDTH = 16;
export const INLINE_LENGTH = 12;

/** The slots of a VARCHAR or BLOB vector as cells. Those of NULLs may hold garbage, and are not read. */
export const stringCells: (slots: ArrayBuffer, nulls: Uint8Array | null) => Cells = lazily(() => {
  /** Strings this close are fetched by one call. It is less than a page, so the gap between them is readable. */
  const RUN_GAP = 1024;
  /** Short text is copied in whole blocks, and what spills over is overwritten by the next cell. */
  const BLOCK = 16;
  const BLOCK_COPY_LIMIT = 128;
  /** A constant of this function, unlike the module's: see scratch.ts. */
  const INLINE = INLINE_LENGTH;
  const ROOM = 1 << 19;
  const SOURCE = ROOM + 2 * BLOCK;

  const words = new Int32Array(4 * ROWS);
  const ends = new Uint32Array(ROWS);
  const pointer = new Int32Array(2);
  /** Cells, and from SOURCE on a copy of a run of the engine's memory. */
  const bytes = Buffer.alloc(2 * SOURCE);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  /** The cells that have left `bytes`, their size, and the size of those still there. */
  let pieces: Uint8Array[] = [];
  let flushed = 0;
  let filled = 0;

  function readMemory(lower: number, upper: number, size: number): Uint8Array {
    pointer[0] = lower;
    pointer[1] = upper;
    return native.get_data_from_pointer(pointer.buffer, 0, size);
  }

  function flush(...more: Uint8Array[]): void {
    for (const piece of [Buffer.from(bytes.subarray(0, filled)), ...more]) {
      pieces.push(piece);
      flushed += piece.length;
    }
    filled = 0;
  }

  /** Writes cells while they fit, and returns the next row. A long one is in the run, at its address less `origin`. */
  function writeFitting(first: number, end: number, origin: number): number {
    const before = flushed | 0;
    let at = filled | 0;
    let row = first;
    for (; row < end; row++) {
      const slot = row << 2;
      const length = words[slot] as number;
      if (length > ROOM - at) break;
      view.setInt32(at, length);
      let to = (at + 4) | 0;
      at = (to + length) | 0;
      ends[row] = (before + at) | 0;
      if (length <= INLINE) {
        view.setInt32(to, words[slot | 1] as number, true);
        view.setInt32(to + 4, words[slot | 2] as number, true);
        view.setInt32(to + 8, words[slot | 3] as number, true);
        continue;
      }
      let from = ((words[slot | 2] as number) - origin + SOURCE) | 0;
      if (length > BLOCK_COPY_LIMIT) bytes.copyWithin(to, from, from + length);
      else {
        do {
          view.setInt32(to, view.getInt32(from, true), true);
          view.setInt32((to + 4) | 0, view.getInt32((from + 4) | 0, true), true);
          view.setInt32((to + 8) | 0, view.getInt32((from + 8) | 0, true), true);
          view.setInt32((to + 12) | 0, view.getInt32((from + 12) | 0, true), true);
          from = (from + BLOCK) | 0;
          to = (to + BLOCK) | 0;
        } while (to < at);
      }
    }
    filled = at;
    return row;
  }

  function writeCells(first: number, end: number, origin: number): void {
    for (let row = writeFitting(first, end, origin); row < end; row = writeFitting(row, end, origin)) flush();
  }

  /** A run's bounds, measured from the start of its first string. */
  const bounds = new Int32Array(2);

  /** The row after those whose strings are inline, or neighbours of that of row `first`. */
  function runEnd(first: number, count: number): number {
    const origin = words[4 * first + 2] as number;
    const upper = words[4 * first + 3];
    let low = 0;
    let high = 0;
    let row = first;
    for (; row < count; row++) {
      const slot = row << 2;
      const length = words[slot] as number;
      if (length <= INLINE) continue;
      const lower = words[slot | 2] as number;
      // With the same top bit as well, the difference of two lower halves cannot wrap.
      if (words[slot | 3] !== upper || (lower ^ origin) < 0) break;
      const start = (lower - origin) | 0;
      if (start > high + RUN_GAP || start < high - ROOM || length > ROOM) break;
      const stop = (start + length) | 0;
      if (stop < low - RUN_GAP || stop > low + ROOM) break;
      if (start < low) low = start;
      if (stop > high) high = stop;
    }
    bounds[0] = low;
    bounds[1] = high;
    return row;
  }

  /** Writes the run that starts with the long string of row `first`, and returns the row after it. */
  function writeRun(first: number, count: number): number {
    const length = words[4 * first] as number;
    const [lower, upper] = [words[4 * first + 2] as number, words[4 * first + 3] as number];
    if (length > ROOM) {
      filled = bytes.writeInt32BE(length, filled);
      flush(readMemory(lower, upper, length));
      ends[first] = flushed;
      return first + 1;
    }
    const end = runEnd(first, count);
    const [low = 0, high = 0] = bounds;
    bytes.set(readMemory(lower + low, upper, high - low), SOURCE);
    writeCells(first, end, (lower + low) | 0);
    return end;
  }

  function firstLong(count: number): number {
    for (let row = 0; row < count; row++) if ((words[4 * row] as number) > INLINE) return row;
    return count;
  }

  return (slots, nulls) => {
    const total = slots.byteLength / STRING_WIDTH;
    const offsets = new Uint32Array(total + 1);
    [pieces, flushed, filled] = [[], 0, 0];
    for (let base = 0; base < total; base += ROWS) {
      const count = Math.min(ROWS, total - base);
      words.set(new Int32Array(slots, base * STRING_WIDTH, 4 * count));
      for (let row = 0; nulls && row < count; row++) if (isNullAt(nulls, base + row)) words[4 * row] = 0;
      let row = firstLong(count);
      writeCells(0, row, 0);
      while (row < count) row = writeRun(row, count);
      offsets.set(ends.subarray(0, count), base + 1);
    }
    return { offsets, data: Buffer.concat([...pieces.splice(0), bytes.subarray(0, filled)]) };
  };
});
