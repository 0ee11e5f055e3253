// One pass over delimited text, to prove that DuckDB's own CSV reader and casts would read it by the format's rules.
// DuckDB drops blank lines, refuses bad UTF-8, rounds `1.7` to an integer and accepts `1_000`; most files have none
// of that, and are then scanned at its full speed.
import { isUtf8 } from 'node:buffer';
import { daysInMonth } from '../../../types/datetime.js';
import type { Split } from '../files.js';
import { openText } from './lines.js';

/** The spellings on which both sides agree. An empty field fits any: it reads as NULL. */
export type Shape = 'any' | 'integer' | 'decimal' | 'floating' | TimeShape;

/** The ISO shapes allow a `T` before the time, and an instant a `Z` after it. */
type TimeShape = 'date' | 'timestamp' | 'isoLocal' | 'isoInstant';

export interface DelimitedPlan {
  readonly delimiter: string;
  /** Characters, such as an escape, that may appear only in `nullText`. */
  readonly special: string;
  readonly nullText: string;
  readonly header: number;
  readonly shapes: readonly Shape[];
  /** Absent for Hive text. CSV has quotes and comments, and drops blank lines. `doubles` is for `""` within quotes. */
  readonly csv?: { readonly quote: string; readonly comment: string; readonly doubles: boolean };
}

export interface Survey {
  readonly gzip: boolean;
  /** DuckDB would cut it into the same rows and fields. */
  readonly regular: boolean;
  /** Some line has too few or too many fields. */
  readonly ragged: boolean;
  /** The columns with a field out of shape. */
  readonly oddColumns: readonly number[];
}

export const IRREGULAR: Survey = { gzip: false, regular: false, ragged: false, oddColumns: [] };
export const MAX_LINE = 1 << 20;

const DIGIT = 1;
const MINUS = 2;
const POINT = 4;
const EXPONENT = 8;
const OTHER = 16;
const SPECIAL = 32;
const END = 64;
const LF = 10;
const CR = 13;
const SPACE = 32;

/** The classes of character that call for a closer look at a field. */
const SUSPECT: Readonly<Record<Shape, number>> = {
  any: SPECIAL,
  integer: ~(DIGIT | MINUS),
  decimal: ~(DIGIT | MINUS | POINT),
  floating: ~(DIGIT | MINUS | POINT | EXPONENT),
  date: ~0,
  timestamp: ~0,
  isoLocal: ~0,
  isoInstant: ~0,
};

function characterClasses({ delimiter, special }: DelimitedPlan): Uint8Array {
  const classes = new Uint8Array(256).fill(OTHER);
  const members = [
    ['0123456789', DIGIT],
    ['-', MINUS],
    ['.', POINT],
    ['eE', EXPONENT],
    [`\0${special}`, SPECIAL],
    [`\r\n${delimiter}`, END],
  ] as const;
  for (const [characters, bit] of members) for (const character of characters) classes[character.charCodeAt(0)] = bit;
  return classes;
}

/** NaN unless all are digits. */
function digits(bytes: Buffer, start: number, count: number): number {
  let value = 0;
  for (let i = start; i < start + count; i++) {
    const digit = (bytes[i] as number) - 48;
    if (digit < 0 || digit > 9) return Number.NaN;
    value = value * 10 + digit;
  }
  return value;
}

function isDate(bytes: Buffer, start: number): boolean {
  const [year, month, day] = [digits(bytes, start, 4), digits(bytes, start + 5, 2), digits(bytes, start + 8, 2)];
  const dashed = bytes[start + 4] === 45 && bytes[start + 7] === 45;
  const inMonth = day >= 1 && (day <= 28 || day <= daysInMonth(year, month));
  return dashed && year > 0 && year !== 1582 && month >= 1 && month <= 12 && inMonth;
}

export function fitsTimeShape(shape: Shape, bytes: Buffer, start: number, size: number): boolean {
  if (shape === 'date') return size === 10 && isDate(bytes, start);
  const iso = shape === 'isoLocal' || shape === 'isoInstant';
  if (!iso && shape !== 'timestamp') return false;
  const length = shape === 'isoInstant' && bytes[start + size - 1] === 90 ? size - 1 : size;
  if (length !== 19 && !(length > 20 && length <= 29 && bytes[start + 19] === 46)) return false;
  return (
    isDate(bytes, start) &&
    (bytes[start + 10] === SPACE || (iso && bytes[start + 10] === 84)) &&
    bytes[start + 13] === 58 &&
    bytes[start + 16] === 58 &&
    digits(bytes, start + 11, 2) < 24 &&
    digits(bytes, start + 14, 2) < 60 &&
    digits(bytes, start + 17, 2) < 60 &&
    digits(bytes, start + 20, length - 20) >= 0
  );
}

class Surveyor {
  readonly odd = new Set<number>();
  ragged = false;
  readonly #plan: DelimitedPlan;
  readonly #classes: Uint8Array;
  readonly #suspect: Int32Array;
  readonly #nullText: Buffer;
  readonly #quote: number;
  #header: number;

  constructor(plan: DelimitedPlan, header: number) {
    this.#plan = plan;
    this.#classes = characterClasses(plan);
    this.#suspect = Int32Array.from(plan.shapes, (shape) => SUSPECT[shape]);
    this.#nullText = Buffer.from(plan.nullText);
    this.#quote = plan.csv?.quote ? plan.csv.quote.charCodeAt(0) : -1;
    this.#header = header;
  }

  /** False when the lines are irregular. */
  scan(block: Buffer): boolean {
    const bytes = block.at(-1) === LF ? block : Buffer.concat([block, Buffer.of(LF)]);
    const classes = this.#classes;
    const suspect = this.#suspect;
    const quote = this.#quote;
    for (let i = 0, column = 0, lineStart = 0; i < bytes.length; ) {
      const start = i;
      if (bytes[i] === quote) {
        i = this.#quoted(bytes, start, column);
        if (i < 0) return false;
      } else {
        let seen = 0;
        let next = classes[bytes[i] as number] as number;
        for (; next !== END; next = classes[bytes[++i] as number] as number) seen |= next;
        const mask = column < suspect.length ? (suspect[column] as number) : SPECIAL;
        if (seen & mask && !this.#inspect(bytes, start, i - start, column, seen)) return false;
      }
      const ender = bytes[i++];
      column++;
      if (ender !== LF && ender !== CR) continue;
      if (!this.#endLine(bytes, lineStart, i - 1, column) || (ender === CR && bytes[i++] !== LF)) return false;
      // In a file of one column, DuckDB may take a CRLF for two line ends.
      if (ender === CR && suspect.length === 1) return false;
      column = 0;
      lineStart = i;
    }
    return true;
  }

  #endLine(bytes: Buffer, start: number, end: number, columns: number): boolean {
    const { csv, shapes, delimiter } = this.#plan;
    const isHeader = this.#header > 0;
    if (isHeader) this.#header--;
    if (end - start > MAX_LINE) return false;
    if (end === start) return csv !== undefined && !isHeader && shapes.length > 1;
    if (!csv) {
      if (columns !== shapes.length) this.ragged = true;
      return true;
    }
    let first = start;
    while (first < end && (bytes[first] as number) <= SPACE) first++;
    const mayBeTitle = isHeader && bytes[end - 1] === delimiter.charCodeAt(0);
    return columns === shapes.length && first < end && bytes[start] !== csv.comment.charCodeAt(0) && !mayBeTitle;
  }

  /** Where a quoted field ends; -1 unless it is closed on its line, just before a delimiter. */
  #quoted(bytes: Buffer, start: number, column: number): number {
    let seen = 0;
    let i = start + 1;
    for (; ; i++) {
      const byte = bytes[i] as number;
      if (byte === LF || byte === CR) return -1;
      if (byte !== this.#quote) {
        seen |= this.#classes[byte] as number;
      } else if (this.#plan.csv?.doubles && bytes[i + 1] === byte) {
        seen |= OTHER;
        i++;
      } else break;
    }
    const length = i - start - 1;
    if (this.#classes[bytes[i + 1] as number] !== END || (length === 0 && this.#nullText.length > 0)) return -1;
    const suspect = seen & (this.#suspect[column] ?? SPECIAL);
    return suspect && !this.#inspect(bytes, start + 1, length, column, seen) ? -1 : i + 1;
  }

  #inspect(bytes: Buffer, start: number, length: number, column: number, seen: number): boolean {
    const nullText = this.#nullText;
    let same = 0;
    while (same < nullText.length && bytes[start + same] === nullText[same]) same++;
    if (same === length && same === nullText.length) return true;
    if (seen & SPECIAL) return false;
    if (this.#header === 0 && !fitsTimeShape(this.#plan.shapes[column] ?? 'any', bytes, start, length))
      this.odd.add(column);
    return true;
  }
}

export async function surveyDelimited(split: Split, plan: DelimitedPlan): Promise<Survey> {
  const { codec, transcoded, blocks } = await openText(split, { whole: plan.header > 1 });
  if (transcoded || (codec !== 'none' && codec !== 'gzip')) return IRREGULAR;
  const surveyor = new Surveyor(plan, split.start === 0 ? plan.header : 0);
  for await (const block of blocks) if (!isUtf8(block) || !surveyor.scan(block)) return IRREGULAR;
  return { gzip: codec === 'gzip', regular: true, ragged: surveyor.ragged, oddColumns: [...surveyor.odd] };
}

/** The survey of a file, from those of its splits. */
export const mergeSurveys = (surveys: readonly Survey[]): Survey => ({
  gzip: surveys.some((survey) => survey.gzip),
  regular: surveys.every((survey) => survey.regular),
  ragged: surveys.some((survey) => survey.ragged),
  oddColumns: [...new Set(surveys.flatMap((survey) => survey.oddColumns))],
});
