// One pass over delimited text, to prove that DuckDB's own CSV reader and casts would read it by the format's rules.
// DuckDB drops blank lines, refuses bad UTF-8, rounds `1.7` to an integer and accepts `1_000`; most files have none
// of that, and are then scanned at its full speed.
import { isUtf8 } from 'node:buffer';
import { daysInMonth } from '../../../types/datetime.js';
import type { Split } from '../files.js';
import { openText } from './lines.js';

/** The spellings on which both sides agree. An empty field fits any: it reads as NULL. */
export type Shape = 'any' | 'integer' | 'decimal' | 'floating' | 'date' | 'timestamp';

export interface SurveyPlan {
  readonly delimiter: string;
  /** Characters, such as an escape, that may appear only in `nullText`. */
  readonly special: string;
  readonly nullText: string;
  readonly header: number;
  readonly shapes: readonly Shape[];
}

export interface Survey {
  readonly gzip: boolean;
  /** DuckDB would cut it into the same rows and fields. */
  readonly regular: boolean;
  /** The columns with a field out of shape. */
  readonly oddColumns: readonly number[];
}

const DIGIT = 1;
const MINUS = 2;
const POINT = 4;
const EXPONENT = 8;
const OTHER = 16;
const SPECIAL = 32;
const END = 64;
const LF = 10;
const CR = 13;
const MAX_LINE = 1 << 20;

/** The classes of character that call for a closer look at a field. */
const SUSPECT: Readonly<Record<Shape, number>> = {
  any: SPECIAL,
  integer: ~(DIGIT | MINUS),
  decimal: ~(DIGIT | MINUS | POINT),
  floating: ~(DIGIT | MINUS | POINT | EXPONENT),
  date: ~0,
  timestamp: ~0,
};

function characterClasses({ delimiter, special }: SurveyPlan): Uint8Array {
  const classes = new Uint8Array(256).fill(OTHER);
  const members = [
    ['0123456789', DIGIT],
    ['-', MINUS],
    ['.', POINT],
    ['eE', EXPONENT],
    [special, SPECIAL],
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

function isTimestamp(bytes: Buffer, start: number, length: number): boolean {
  if (length !== 19 && !(length > 20 && length <= 29 && bytes[start + 19] === 46)) return false;
  return (
    isDate(bytes, start) &&
    bytes[start + 10] === 32 &&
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
  readonly #plan: SurveyPlan;
  readonly #classes: Uint8Array;
  readonly #suspect: Int32Array;
  readonly #nullText: Buffer;
  #header: number;

  constructor(plan: SurveyPlan, header: number) {
    this.#plan = plan;
    this.#classes = characterClasses(plan);
    this.#suspect = Int32Array.from(plan.shapes, (shape) => SUSPECT[shape]);
    this.#nullText = Buffer.from(plan.nullText);
    this.#header = header;
  }

  /** False when the lines are irregular. */
  scan(block: Buffer): boolean {
    const bytes = block.at(-1) === LF ? block : Buffer.concat([block, Buffer.of(LF)]);
    const classes = this.#classes;
    const suspect = this.#suspect;
    for (let i = 0, column = 0, lineStart = 0; i < bytes.length; ) {
      const start = i;
      let seen = 0;
      let next = classes[bytes[i] as number] as number;
      for (; next !== END; next = classes[bytes[++i] as number] as number) seen |= next;
      const mask = column < suspect.length ? (suspect[column] as number) : SPECIAL;
      if (seen & mask && !this.#inspect(bytes, start, i - start, column, seen)) return false;
      const ender = bytes[i++];
      column++;
      if (ender !== LF && ender !== CR) continue;
      if (i - lineStart === 1 || i - lineStart > MAX_LINE || (ender === CR && bytes[i++] !== LF)) return false;
      if (this.#header > 0) this.#header--;
      column = 0;
      lineStart = i;
    }
    return true;
  }

  #inspect(bytes: Buffer, start: number, length: number, column: number, seen: number): boolean {
    const nullText = this.#nullText;
    let same = 0;
    while (same < nullText.length && bytes[start + same] === nullText[same]) same++;
    if (same === length && same === nullText.length) return true;
    if (seen & SPECIAL) return false;
    const shape = this.#plan.shapes[column];
    const fits =
      shape === 'date'
        ? length === 10 && isDate(bytes, start)
        : shape === 'timestamp' && isTimestamp(bytes, start, length);
    if (!fits && this.#header === 0) this.odd.add(column);
    return true;
  }
}

export async function surveySplit(split: Split, plan: SurveyPlan): Promise<Survey> {
  const { codec, transcoded, blocks } = await openText(split, { whole: plan.header > 1 });
  const irregular = { gzip: false, regular: false, oddColumns: [] };
  if (transcoded || (codec !== 'none' && codec !== 'gzip')) return irregular;
  const surveyor = new Surveyor(plan, split.start === 0 ? plan.header : 0);
  for await (const block of blocks) if (!isUtf8(block) || !surveyor.scan(block)) return irregular;
  return { gzip: codec === 'gzip', regular: true, oddColumns: [...surveyor.odd] };
}

/** The survey of a file, from those of its splits. */
export const mergeSurveys = (surveys: readonly Survey[]): Survey => ({
  gzip: surveys.some((survey) => survey.gzip),
  regular: surveys.every((survey) => survey.regular),
  oddColumns: [...new Set(surveys.flatMap((survey) => survey.oddColumns))],
});
