// Reading text by a pattern, as Java's strict parser does.
import { civilOfDays, daysOfCivil, isCivilDate, microsOfCivil } from '../../../types/datetime.js';
import { UnsupportedError } from '../../../types/errors.js';
import { findZone, fixedZone, type Zone } from '../../../types/zone.js';
import { memo } from '../../memo.js';
import { type FieldToken, MONTH_NAMES, type Token, tokenize, usesLetter } from './tokens.js';
import { zoneOfAbbreviation } from './zone-names.js';

/** The values read so far, by pattern letter. */
type Fields = Partial<Record<string, number>>;

export interface Cursor {
  readonly text: string;
  position: number;
  fields: Fields;
  zone?: Zone;
}

/** Reads one part of the pattern; false if the text does not have it. */
type Reader = (cursor: Cursor) => boolean;

function store(cursor: Cursor, letter: string, value: number): boolean {
  const key = letter === 'L' ? 'M' : letter;
  cursor.fields[key] ??= value;
  return cursor.fields[key] === value;
}

export function take(cursor: Cursor, pattern: RegExp): RegExpExecArray | null {
  pattern.lastIndex = cursor.position;
  const match = pattern.exec(cursor.text);
  if (match) cursor.position = pattern.lastIndex;
  return match;
}

function takeText(cursor: Cursor, text: string): boolean {
  const found = cursor.text.slice(cursor.position, cursor.position + text.length);
  if (found !== text && found.toLowerCase() !== text.toLowerCase()) return false;
  cursor.position += text.length;
  return true;
}

const nameReader =
  (letter: string, names: readonly string[], first: number): Reader =>
  (cursor) => {
    const index = names.findIndex((name) => takeText(cursor, name));
    return index >= 0 && store(cursor, letter, first + index);
  };

/** The fewest and the most digits of a numeric field. */
function widthOf(token: Token | undefined): readonly [min: number, max: number] | undefined {
  if (token?.kind !== 'field') return undefined;
  const { letter, count } = token;
  if (letter === 'S') return [1, count];
  if (letter === 'y') return [count, count === 2 ? 2 : 19];
  if (letter === 'D') return [count, count === 1 ? 19 : 3];
  return 'MLdHhKkms'.includes(letter) && count < 3 ? [count, count === 1 ? 19 : 2] : undefined;
}

/** The digits that the fields of fixed width right after this one need, so that `yyyyMMdd` can be read. */
function reservedAfter(tokens: readonly Token[], index: number): number {
  const [min, max] = widthOf(tokens[index + 1]) ?? [0, 1];
  return min === max ? min + reservedAfter(tokens, index + 1) : 0;
}

const DIGITS = /([+-]?)(\d{1,40})/y;

function numberReader({ letter, count }: FieldToken, [min, max]: readonly [number, number], reserved: number): Reader {
  const signsLongYears = letter === 'y' && count >= 4;
  return (cursor) => {
    const start = cursor.position;
    const [, sign = '', run = ''] = take(cursor, DIGITS) ?? [];
    const digits = run.slice(0, Math.min(max, Math.max(min, run.length - (letter === 'S' ? 0 : reserved))));
    cursor.position = start + sign.length + digits.length;
    if (digits.length < min) return false;
    if (sign === '-' ? max < 19 || +digits === 0 : (sign === '+') !== (signsLongYears && digits.length > min)) {
      return false;
    }
    if (letter === 'S') return store(cursor, letter, Number(digits.padEnd(9, '0')));
    return store(cursor, letter, Number(sign + digits) + (letter === 'y' && count === 2 ? 2000 : 0));
  };
}

const OFFSET_STYLES = [
  /([+-])(\d\d)([0-5]\d)?/y,
  /([+-])(\d\d)([0-5]\d)/y,
  /([+-])(\d\d):([0-5]\d)/y,
  /([+-])(\d\d)([0-5]\d)([0-5]\d)?/y,
  /([+-])(\d\d):([0-5]\d)(?::([0-5]\d))?/y,
] as const;
const GMT_SHORT = /GMT(?:([+-])(\d\d?)(?::([0-5]\d)(?::([0-5]\d))?)?)?/iy;
const GMT_FULL = /GMT(?:([+-])(\d\d):([0-5]\d)(?::([0-5]\d))?)?/iy;
const PREFIXED_OFFSET = /(?:UTC|GMT|UT)?([+-])(\d\d):([0-5]\d)(?::([0-5]\d))?/iy;

function takeOffset(cursor: Cursor, pattern: RegExp): boolean {
  const [matched, sign, hours = 0, minutes = 0, seconds = 0] = take(cursor, pattern) ?? [];
  const size = +hours * 3600 + +minutes * 60 + +seconds;
  if (matched === undefined || size > 18 * 3600) return false;
  cursor.zone = fixedZone(sign === '-' && size ? -size : size);
  return true;
}

function offsetReader({ letter, count }: FieldToken): Reader {
  const localized = letter === 'O' || (letter === 'Z' && count === 4);
  const style = OFFSET_STYLES[letter === 'Z' && count < 4 ? 1 : count - 1];
  const pattern = localized || !style ? (count === 1 ? GMT_SHORT : GMT_FULL) : style;
  const takesZ = letter === 'X' || (letter === 'Z' && count === 5);
  return (cursor) => (takesZ && takeOffset(cursor, /z/iy)) || takeOffset(cursor, pattern);
}

function zoneReader({ letter, count }: FieldToken): Reader {
  if (letter === 'z' && count === 4) throw new UnsupportedError('reading the long names of zones (zzzz)');
  return (cursor) => {
    if (takeOffset(cursor, PREFIXED_OFFSET)) return true;
    const [word = ''] = take(cursor, /[A-Za-z]+(?:\/[\w+-]+)*/y) ?? [];
    const region = word.length === 3 && !/UTC|GMT|[CEMW]ET/.test(word) ? undefined : findZone(word);
    const zone = (letter === 'z' ? zoneOfAbbreviation(word) : undefined) ?? region;
    cursor.zone ??= zone;
    return zone !== undefined;
  };
}

export function fieldReader(token: FieldToken, reserved: number): Reader {
  const { letter, count } = token;
  const width = widthOf(token);
  if (width) return numberReader(token, width, reserved);
  if (letter === 'a') return nameReader(letter, ['AM', 'PM'], 0);
  if (letter === 'G') return nameReader(letter, count === 4 ? ['Before Christ', 'Anno Domini'] : ['BC', 'AD'], 0);
  if ('ML'.includes(letter)) {
    return nameReader(letter, count === 4 ? MONTH_NAMES : MONTH_NAMES.map((name) => name.slice(0, 3)), 1);
  }
  return 'Vz'.includes(letter) ? zoneReader(token) : offsetReader(token);
}

function optionalReader(reader: Reader): Reader {
  return (cursor) => {
    const { position, zone, fields } = cursor;
    cursor.fields = { ...fields };
    if (!reader(cursor)) Object.assign(cursor, { position, zone, fields });
    return true;
  };
}

function sequenceReader(tokens: readonly Token[]): Reader {
  const readers = tokens.map((token, index): Reader => {
    if (token.kind === 'text') return (cursor) => takeText(cursor, token.text);
    if (token.kind === 'optional') return optionalReader(sequenceReader(token.tokens));
    return fieldReader(token, reservedAfter(tokens, index));
  });
  return (cursor) => readers.every((reader) => reader(cursor));
}

const within = (value: number | undefined, min: number, max: number): boolean =>
  value === undefined || (value >= min && value <= max);

const agree = (value: number, given: number | undefined): boolean => given === undefined || given === value;

function hourOf({ H, k, K, h, a }: Fields): number | undefined {
  if (!(within(H, 0, 23) && within(k, 1, 24) && within(K, 0, 11) && within(h, 1, 12))) return undefined;
  const ofDay = H ?? (k && k % 24);
  const ofHalf = K ?? (h && h % 12);
  const hour = ofDay ?? (ofHalf ?? 0) + (a ?? 0) * 12;
  return agree(hour, k && k % 24) && agree(hour % 12, K) && agree(hour % 12, h && h % 12) && agree(hour < 12 ? 0 : 1, a)
    ? hour
    : undefined;
}

/** What the pattern leaves out is taken from the first moment of 1970. */
export function localOf(fields: Fields, hasEra: boolean): bigint | undefined {
  const { G, y, M, d, D, m: minute = 0, s: second = 0, S: nano = 0 } = fields;
  if (!within(y, hasEra ? 1 : -999_999_999, 999_999_999) || !within(D, 1, 366)) return undefined;
  const year = y === undefined ? 1970 : G === 0 ? 1 - y : y;
  const date = D ? civilOfDays(daysOfCivil(year, 1, D)) : { year, month: M ?? 1, day: d ?? 1 };
  if (date.year !== year || !agree(date.month, M) || !agree(date.day, d)) return undefined;
  const hour = hourOf(fields);
  if (hour === undefined || !isCivilDate(year, date.month, date.day)) return undefined;
  if (!within(minute, 0, 59) || !within(second, 0, 59)) return undefined;
  return microsOfCivil({
    year,
    month: date.month,
    day: date.day,
    hour,
    minute,
    second,
    micro: Math.floor(nano / 1000),
  });
}

export interface ParsedTime {
  readonly local: bigint;
  readonly zone: Zone | undefined;
}

export const parserOf: (pattern: string) => (text: string) => ParsedTime | undefined = memo((pattern) => {
  const tokens = tokenize(pattern, 'parse');
  const [read, hasEra] = [sequenceReader(tokens), usesLetter(tokens, 'G')];
  return (text: string): ParsedTime | undefined => {
    const cursor: Cursor = { text, position: 0, fields: {} };
    const local = read(cursor) && cursor.position === text.length ? localOf(cursor.fields, hasEra) : undefined;
    return local === undefined ? undefined : { local, zone: cursor.zone };
  };
});
