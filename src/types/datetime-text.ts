// Dates and timestamps as Spark's casts read and write them.
import {
  civilOfDays,
  civilOfMicros,
  daysOfCivil,
  daysOfMicros,
  fitsInt,
  fitsLong,
  isCivilDate,
  microsOfCivil,
  microsOfDays,
} from './datetime.js';
import { findZone, toInstant, toLocal, type Zone } from './zone.js';

export const padNumber = (value: number | bigint, width: number): string => String(value).padStart(width, '0');

/** Strips spaces and control characters, as Spark does before it reads a value. */
export function trimControls(text: string): string {
  const blank = (index: number): boolean => text.charCodeAt(index) <= 0x20 || text.charCodeAt(index) === 0x7f;
  let [start, end] = [0, text.length];
  while (start < end && blank(start)) start++;
  while (start < end && blank(end - 1)) end--;
  return text.slice(start, end);
}

export function dateText(days: number): string {
  const { year, month, day } = civilOfDays(days);
  const sign = year < 0 ? '-' : year > 9999 ? '+' : '';
  return `${sign}${padNumber(Math.abs(year), 4)}-${padNumber(month, 2)}-${padNumber(day, 2)}`;
}

/** `.25` for 250,000 microseconds, and nothing for none. */
export const fractionText = (micros: number | bigint): string => `.${padNumber(micros, 6)}`.replace(/\.?0*$/, '');

/** A wall-clock time. */
export function timestampText(local: bigint): string {
  const { hour, minute, second, micro } = civilOfMicros(local);
  const time = [hour, minute, second].map((part) => padNumber(part, 2)).join(':');
  return `${dateText(daysOfMicros(local))} ${time}${fractionText(micro)}`;
}

const DATE_TEXT = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T].*)?)?)?$/s;
const TIME = String.raw`(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?(\D.*)?)?)?`;
const TIMESTAMP_TEXT = new RegExp(String.raw`^([+-]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?)(?:[ T]${TIME})?)?)?$`, 's');
const TIME_TEXT = new RegExp(String.raw`^(?:T|(?=\d+:))${TIME}$`, 's');

export function parseDate(text: string): number | undefined {
  const [, year, month = 1, day = 1] = DATE_TEXT.exec(trimControls(text)) ?? [];
  if (year === undefined || !isCivilDate(+year, +month, +day)) return undefined;
  const days = daysOfCivil(+year, +month, +day);
  return fitsInt(days) ? days : undefined;
}

export interface TimestampParts {
  /** The wall-clock time; of 1970-01-01 when the text has no date. */
  readonly local: bigint;
  readonly hasDate: boolean;
  readonly zone?: Zone;
}

export function parseTimestampParts(text: string): TimestampParts | undefined {
  const trimmed = trimControls(text);
  const dated = TIMESTAMP_TEXT.exec(trimmed);
  const timeOnly = dated ? null : TIME_TEXT.exec(trimmed);
  const fields = dated?.slice(1) ?? (timeOnly && ['1970', '1', '1', ...timeOnly.slice(1)]);
  if (!fields) return undefined;
  const [year = 0, month = 1, day = 1, hour = 0, minute = 0, second = 0, fraction = '', zoneText] = fields;
  if (!isCivilDate(+year, +month, +day) || +hour > 23 || +minute > 59 || +second > 59) return undefined;
  const zone = zoneText === undefined ? undefined : findZone(zoneText.trim());
  if (zoneText !== undefined && !zone) return undefined;
  const micro = Number(fraction.padEnd(6, '0').slice(0, 6));
  const time = { year: +year, month: +month, day: +day, hour: +hour, minute: +minute, second: +second, micro };
  return { local: microsOfCivil(time), hasDate: dated !== null, zone };
}

/** An instant. A time with no date is on the day of `now`. */
export function parseTimestamp(text: string, sessionZone: Zone, now: bigint): bigint | undefined {
  const parts = parseTimestampParts(text);
  if (!parts) return undefined;
  const zone = parts.zone ?? sessionZone;
  const day = parts.hasDate ? 0n : microsOfDays(daysOfMicros(toLocal(zone, now)));
  const instant = toInstant(zone, day + parts.local);
  return fitsLong(instant) ? instant : undefined;
}

/** A wall-clock time. A zone in the text is ignored. */
export function parseLocalTimestamp(text: string): bigint | undefined {
  const parts = parseTimestampParts(text);
  return parts?.hasDate && fitsLong(parts.local) ? parts.local : undefined;
}
