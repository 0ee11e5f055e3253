import { isNullAt } from '../../../types/batches.js';
import { type Cells, lazily, ROWS } from './scratch.js';

/** A double holds every integer of this many digits. */
export const MAX_DIGITS = 15;

/** The text of a chunk's decimals, whose unscaled values are integers of `width` bytes. */
export const decimalCells: (values: ArrayBuffer, width: number, scale: number, nulls: Uint8Array | null) => Cells =
  lazily(() => {
    /** A length, the digits, a sign, a point and a zero before it. */
    const CELL = 4 + MAX_DIGITS + 3;
    const POINT = 0x2e;
    const MINUS = 0x2d;

    const unscaled = new Float64Array(ROWS);
    const halves = new Int32Array(unscaled.buffer);
    const offsets = new Uint32Array(ROWS + 1);
    const bytes = Buffer.alloc(ROWS * CELL);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    /** The text of 0000 to 9999, a word each. */
    const quads = new Int32Array(10_000);
    for (let n = 0; n < quads.length; n++) {
      quads[n] = 0x30303030 + ((n / 1000) | 0) + (((n / 100) % 10) << 8) + (((n / 10) % 10) << 16) + ((n % 10) << 24);
    }

    function joinHalves(count: number): void {
      for (let i = 0; i < count; i++) {
        unscaled[i] = (halves[2 * i + 1] as number) * 2 ** 32 + ((halves[2 * i] as number) >>> 0);
      }
    }

    /**
     * Writes from the last cell to the first, four digits at a time, so that a number's length need not be known
     * first. Zeros that spill over to the left are overwritten by what comes before them.
     */
    function writeCells(count: number, scale: number, unit: number, nulls: Uint8Array | null): void {
      for (let row = count - 1, at = ROWS * CELL; row >= 0; row--) {
        const end = at;
        if (nulls === null || !isNullAt(nulls, row)) {
          const value = unscaled[row] as number;
          let whole = Math.floor(Math.abs(value) / unit);
          if (scale > 0) {
            let rest = Math.abs(value) - whole * unit;
            for (; at - 4 > end - scale; at -= 4) {
              const next = Math.floor(rest / 1e4);
              view.setInt32(at - 4, quads[(rest - next * 1e4) | 0] as number, true);
              rest = next;
            }
            view.setInt32(at - 4, quads[rest | 0] as number, true);
            at = end - scale - 1;
            view.setUint8(at, POINT);
          }
          for (; whole >= 1e4; at -= 4) {
            const next = Math.floor(whole / 1e4);
            view.setInt32(at - 4, quads[(whole - next * 1e4) | 0] as number, true);
            whole = next;
          }
          const first = whole | 0;
          view.setInt32(at - 4, quads[first] as number, true);
          // A digit, and another for each bound that it is past: arithmetic, since a branch would be mispredicted.
          at -= 1 - ((9 - first) >> 31) - ((99 - first) >> 31) - ((999 - first) >> 31);
          if (value < 0) view.setUint8(--at, MINUS);
        }
        view.setInt32(at - 4, end - at);
        at -= 4;
        offsets[row] = at;
      }
    }

    function rebase(count: number, start: number): void {
      for (let row = 0; row <= count; row++) offsets[row] = (offsets[row] as number) - start;
    }

    return (values, width, scale, nulls) => {
      const count = values.byteLength / width;
      if (width < 8) unscaled.set(width === 2 ? new Int16Array(values) : new Int32Array(values));
      else {
        halves.set(new Int32Array(values));
        joinHalves(count);
      }
      offsets[count] = bytes.length;
      writeCells(count, scale, Number(`1e${scale}`), nulls);
      const data = Buffer.from(bytes.subarray(offsets[0]));
      rebase(count, bytes.length - data.length);
      return { offsets: offsets.slice(0, count + 1), data };
    };
  });
