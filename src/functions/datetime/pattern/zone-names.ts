// The names of zones, for the pattern letter z.
import { UnsupportedError } from '../../../types/errors.js';
import { findZone, offsetOfInstant, type Zone } from '../../../types/zone.js';
import { memo } from '../../memo.js';

/** Abbreviations with one meaning, and a region that keeps each. */
const ABBREVIATIONS: readonly (readonly [standard: string, summer: string, region: string, name: RegExp])[] = [
  ['PST', 'PDT', 'America/Los_Angeles', /^Pacific/],
  ['MST', 'MDT', 'America/Denver', /^Mountain/],
  ['CST', 'CDT', 'America/Chicago', /^Central (Standard|Daylight)/],
  ['EST', 'EDT', 'America/New_York', /^Eastern (Standard|Daylight)/],
  ['AKST', 'AKDT', 'America/Anchorage', /^Alaska/],
  ['HST', 'HDT', 'Pacific/Honolulu', /^Hawaii/],
  ['BRT', 'BRST', 'America/Sao_Paulo', /^Brasilia/],
  ['GMT', 'BST', 'Europe/London', /^(Greenwich|British)/],
  ['WET', 'WEST', 'Europe/Lisbon', /^Western European/],
  ['CET', 'CEST', 'Europe/Paris', /^Central European/],
  ['EET', 'EEST', 'Europe/Bucharest', /^Eastern European/],
  ['MSK', 'MSD', 'Europe/Moscow', /^Moscow/],
  ['IST', 'IDT', 'Asia/Kolkata', /^India /],
  ['SGT', 'SGST', 'Asia/Singapore', /^Singapore/],
  ['HKT', 'HKST', 'Asia/Hong_Kong', /^Hong Kong/],
  ['CST', 'CDT', 'Asia/Shanghai', /^China/],
  ['KST', 'KDT', 'Asia/Seoul', /^Korea/],
  ['JST', 'JDT', 'Asia/Tokyo', /^Japan/],
  ['AEST', 'AEDT', 'Australia/Sydney', /^Australian Eastern/],
  ['NZST', 'NZDT', 'Pacific/Auckland', /^New Zealand/],
];

/** Java's choice among the regions that share these is arbitrary. */
const AMBIGUOUS = ['IST', 'IDT', 'BST'];

const longNames = memo(
  (timeZone) => new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'long', hour: 'numeric' }),
);

const WINTER = 1_579_046_400n * 1_000_000n;
const SUMMER = 1_594_771_200n * 1_000_000n;

const IS_SUMMER = /Daylight|Summer/;

function longName(zone: Zone, instant: bigint): string {
  if (zone.fixed === 0) return /GMT|Greenwich/.test(zone.id) ? 'Greenwich Mean Time' : 'Coordinated Universal Time';
  // Java has today's two names for a zone, whatever the year.
  const ahead = offsetOfInstant(zone, SUMMER) >= offsetOfInstant(zone, WINTER);
  const [standard, daylight] = ahead ? [WINTER, SUMMER] : [SUMMER, WINTER];
  const sample = offsetOfInstant(zone, instant) === offsetOfInstant(zone, daylight) ? daylight : standard;
  const nameAt = (time: bigint): string => {
    const parts = longNames(zone.id).formatToParts(Number(time / 1000n));
    return parts.find(({ type }) => type === 'timeZoneName')?.value ?? zone.id;
  };
  const name = nameAt(sample);
  // A zone that has given up daylight saving shows its summer name only in the past.
  const then = instant > 0n && instant < WINTER ? nameAt(instant) : name;
  return IS_SUMMER.test(then) && then.split(' ')[0] === name.split(' ')[0] ? then : name;
}

export function zoneName(zone: Zone, instant: bigint, long: boolean): string {
  if (/^Z$|^(UTC|GMT|UT)?[+-]/.test(zone.id)) return zone.id;
  const name = longName(zone, instant);
  if (long) return name;
  if (name.startsWith('Coordinated')) return 'UTC';
  const known = ABBREVIATIONS.find(([, , , pattern]) => pattern.test(name));
  if (!known) throw new UnsupportedError(`the abbreviation of the zone ${zone.id}`, 'Use VV or XXX in the pattern.');
  return known[IS_SUMMER.test(name) ? 1 : 0];
}

/** The offset that an abbreviation itself stands for, whatever the season. */
export function offsetOfAbbreviation(word: string): number | undefined {
  const zone = word.length > 2 ? zoneOfAbbreviation(word) : undefined;
  if (!zone) return undefined;
  const standard = Math.min(offsetOfInstant(zone, WINTER), offsetOfInstant(zone, SUMMER));
  return standard + (ABBREVIATIONS.some(([, summer]) => summer === word.toUpperCase()) ? 3600 : 0);
}

export function zoneOfAbbreviation(word: string): Zone | undefined {
  const upper = word.toUpperCase();
  if (['UTC', 'GMT', 'UT', 'Z'].includes(upper)) return findZone('UTC');
  const known = ABBREVIATIONS.find(([standard, summer]) => upper === standard || upper === summer);
  if (known && !AMBIGUOUS.includes(upper)) return findZone(known[2]);
  if (/^[A-Z]{2,4}T$/.test(word)) throw new UnsupportedError(`reading the zone abbreviation ${word}`);
  return undefined;
}
