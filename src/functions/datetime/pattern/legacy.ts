// The patterns of Spark 2 and Hive, which are those of Java's SimpleDateFormat in the US locale.
import {
  addMonths,
  type CivilTime,
  civilOfDays,
  civilOfMicros,
  daysOfCivil,
  daysOfMicros,
  MICROS_PER_DAY,
  weekdayOfDays,
} from '../../../types/datetime.js';
import { padNumber } from '../../../types/datetime-text.js';
import { SkepError, UnsupportedError } from '../../../types/errors.js';
import { findZone, fixedZone, offsetOfInstant, toInstant, toLocal, type Zone } from '../../../types/zone.js';
import { memo } from '../../memo.js';
import { clockField, zoneField } from './format.js';
import { type Cursor, fieldReader, localOf, take } from './parse.js';
import { DAY_NAMES, type FieldToken, MONTH_NAMES, type PlainToken, piecesOf, usesLetter } from './tokens.js';
import { offsetOfAbbreviation } from './zone-names.js';

const LETTERS = 'GyYMLwWDdFEuaHkKhmsSzZX';

export const isLegacyPattern: (pattern: string) => boolean = memo((pattern) =>
  piecesOf(pattern).every(({ token, mark }) =>
    token.kind === 'field'
      ? LETTERS.includes(token.letter) && (token.letter !== 'X' || token.count <= 3)
      : mark !== "'",
  ),
);

export const legacyTokens: (pattern: string) => readonly PlainToken[] = memo((pattern) => {
  if (isLegacyPattern(pattern)) return piecesOf(pattern).map(({ token }) => token);
  throw new SkepError('INVALID_DATETIME_PATTERN.ILLEGAL_CHARACTER', `The datetime pattern '${pattern}' is not valid.`);
});

/** Weeks begin on Sunday, and the first of a year or month is the one with its first day. */
const sundayOf = (days: number): number => days - ((weekdayOfDays(days) + 1) % 7);

function legacyClockField({ letter, count }: FieldToken, time: CivilTime): string | undefined {
  const days = daysOfCivil(time.year, time.month, time.day);
  const weekYear = (): number => civilOfDays(sundayOf(days) + 6).year;
  const weeksSince = (first: number): string => padNumber((sundayOf(days) - sundayOf(first)) / 7 + 1, count);
  const year = (value: number): string => padNumber(count === 2 ? value % 100 : value, count);
  switch (letter) {
    case 'G':
      return time.year > 0 ? 'AD' : 'BC';
    case 'y':
      return year(time.year > 0 ? time.year : 1 - time.year);
    case 'Y':
      return year(weekYear());
    case 'w':
      return weeksSince(daysOfCivil(weekYear(), 1, 1));
    case 'W':
      return weeksSince(days - time.day + 1);
    case 'F':
      return padNumber(Math.ceil(time.day / 7), count);
    case 'u':
      return padNumber(weekdayOfDays(days) + 1, count);
    case 'S':
      return padNumber(Math.floor(time.micro / 1000), count);
    default:
      return clockField(
        { kind: 'field', letter, count: 'MLE'.includes(letter) ? Math.min(count, 4) : count },
        time,
        false,
      );
  }
}

function legacyZoneField(token: FieldToken, zone: Zone, instant: bigint): string {
  const count = token.letter === 'Z' ? 1 : Math.min(token.count, 4);
  const text = zoneField({ ...token, count }, zone, instant);
  return token.letter === 'X' && count === 1 ? text.slice(0, 3) : text;
}

export function formatLegacy(instant: bigint, pattern: string, zone: Zone): string {
  const time = civilOfMicros(toLocal(zone, instant));
  return legacyTokens(pattern)
    .map((token) =>
      token.kind === 'text' ? token.text : (legacyClockField(token, time) ?? legacyZoneField(token, zone, instant)),
    )
    .join('');
}

const isNumber = (token: PlainToken | undefined): boolean =>
  token?.kind === 'field' && ('yDdHkKhmsS'.includes(token.letter) || ('ML'.includes(token.letter) && token.count < 3));

const namesPattern = (names: readonly string[]): RegExp =>
  new RegExp(names.map((name) => `(${name}|${name.slice(0, 3)})`).join('|'), 'iy');

const [MONTHS, DAYS] = [namesPattern(MONTH_NAMES), namesPattern(DAY_NAMES)];

function readName(cursor: Cursor, letter: 'M' | 'E'): boolean {
  const position = take(cursor, letter === 'M' ? MONTHS : DAYS)?.findLastIndex((group) => group !== undefined);
  cursor.fields[letter] = position;
  return position !== undefined;
}

/** A number takes all the digits there are, unless another follows it at once. */
function readNumber(cursor: Cursor, { letter, count }: FieldToken, abutting: boolean): boolean {
  const start = cursor.position;
  const [run] = take(cursor, /-?\d+/y) ?? [];
  if (run === undefined || (abutting && start + count > cursor.text.length)) return false;
  const digits = abutting ? run.slice(0, count) : run;
  cursor.position = start + digits.length;
  const value = Number(digits);
  if (letter === 'y' && count <= 2 && /^\d\d$/.test(digits)) cursor.fields.shortYear = value;
  cursor.fields[letter === 'L' ? 'M' : letter] = letter === 'S' ? value * 1e6 : value;
  return value >= 0 && (letter !== 'S' || value < 1000);
}

/** The pattern captures an offset, and leaves a name uncaptured. */
function readZone(cursor: Cursor, pattern: RegExp): boolean {
  const [word = '', offset] = take(cursor, pattern) ?? [];
  const seconds = offset ? findZone(offset)?.fixed : offsetOfAbbreviation(word);
  if (seconds !== undefined) cursor.zone = fixedZone(seconds);
  return seconds !== undefined;
}

function readField(cursor: Cursor, token: FieldToken, next: PlainToken | undefined): boolean {
  const { letter, count } = token;
  take(cursor, /[ \t]*/y);
  if (isNumber(token)) return readNumber(cursor, token, isNumber(next));
  if ('MLE'.includes(letter)) return readName(cursor, letter === 'E' ? 'E' : 'M');
  if (letter === 'z' || letter === 'Z') return readZone(cursor, /([+-]\d\d[0-5]\d|GMT[+-]\d\d?:\d\d)|[a-z]+/iy);
  if (letter === 'X' && count === 1) return readZone(cursor, /([+-]\d\d|Z)/y);
  return fieldReader({ ...token, count: letter === 'X' ? count : 1 }, 0)(cursor);
}

/** Two digits mean a date in the century that began 80 years ago. */
function fullYear(digits: number, month: number, day: number): number {
  const start = addMonths(Math.floor(Date.now() / 86_400_000), -80 * 12);
  const year = Math.floor(civilOfDays(start).year / 100) * 100 + digits;
  return daysOfCivil(year, month, day) > start ? year : year + 100;
}

/** The old calendar refuses a time that a transition skips, and takes the later of a repeated one. */
function strictInstant(zone: Zone, local: bigint): bigint | undefined {
  const instant = toInstant(zone, local, offsetOfInstant(zone, local + MICROS_PER_DAY));
  return toLocal(zone, instant) === local ? instant : undefined;
}

function checkLegacyParsing(pattern: string): void {
  if (usesLetter(legacyTokens(pattern), 'YwWFu'))
    throw new UnsupportedError('reading week-based fields (Y, w, W, F, u)');
}

/** The instant that the start of a text spells: what follows the pattern's last field is ignored. */
export function parseLegacy(text: string, pattern: string, zone: Zone): bigint | undefined {
  checkLegacyParsing(pattern);
  const tokens = legacyTokens(pattern);
  const cursor: Cursor = { text, position: 0, fields: {} };
  for (const [i, token] of tokens.entries()) {
    if (token.kind === 'field') {
      if (!readField(cursor, token, tokens[i + 1])) return undefined;
    } else if (text.startsWith(token.text, cursor.position)) cursor.position += token.text.length;
    else return undefined;
  }
  const { fields } = cursor;
  if (fields.shortYear !== undefined) fields.y = fullYear(fields.shortYear, fields.M ?? 1, fields.d ?? 1);
  const local = cursor.position ? localOf(fields, true) : undefined;
  if (local === undefined) return undefined;
  if (fields.E && fields.d && fields.E !== weekdayOfDays(daysOfMicros(local)) + 1) return undefined;
  return strictInstant(cursor.zone ?? zone, local);
}
