// Time zones as Java names and applies them.
import { DAYS_PER_CYCLE, floorDiv, MICROS_PER_DAY, MICROS_PER_SECOND } from './datetime.js';
import { SkepError } from './errors.js';

export interface Zone {
  /** Java's spelling: `Europe/Paris`, `+01:00`, `GMT+08:00`, `Z`. */
  readonly id: string;
  /** Seconds ahead of UTC, for a zone whose offset never changes. */
  readonly fixed?: number;
  /** Seconds ahead of UTC at a second since 1970. */
  offsetAt(second: number): number;
}

const SHORT_IDS = new Map(
  Object.entries({
    ACT: 'Australia/Darwin',
    AET: 'Australia/Sydney',
    AGT: 'America/Argentina/Buenos_Aires',
    ART: 'Africa/Cairo',
    AST: 'America/Anchorage',
    BET: 'America/Sao_Paulo',
    BST: 'Asia/Dhaka',
    CAT: 'Africa/Harare',
    CNT: 'America/St_Johns',
    CST: 'America/Chicago',
    CTT: 'Asia/Shanghai',
    EAT: 'Africa/Addis_Ababa',
    ECT: 'Europe/Paris',
    EST: '-05:00',
    HST: '-10:00',
    IET: 'America/Indiana/Indianapolis',
    IST: 'Asia/Kolkata',
    JST: 'Asia/Tokyo',
    MIT: 'Pacific/Apia',
    MST: '-07:00',
    NET: 'Asia/Yerevan',
    NST: 'Pacific/Auckland',
    PLT: 'Asia/Karachi',
    PNT: 'America/Phoenix',
    PRT: 'America/Puerto_Rico',
    PST: 'America/Los_Angeles',
    SST: 'Pacific/Guadalcanal',
    VST: 'Asia/Ho_Chi_Minh',
  }),
);

const UTC_NAME = /^(?:Z|UT|(?:Etc\/)?(?:UTC|UCT|GMT0?|Greenwich|Universal|Zulu)|Etc\/GMT[+-]0)$/;
const OFFSET = /^(UTC|GMT|UT)?([+-])(?:(\d)|(\d\d)(?:(:?)(\d\d)(?:\5(\d\d))?)?)$/;
const REGION = /^[A-Z][\w+-]+(?:\/[A-Z][\w+-]*)*$/;
const SECONDS_PER_DAY = 86_400;
const SECONDS_PER_CYCLE = DAYS_PER_CYCLE * SECONDS_PER_DAY;
const CACHE_LIMIT = 20_000;

const two = (value: number): string => String(value).padStart(2, '0');

/** `+05:30`, with seconds only where there are some. */
export function offsetText(seconds: number): string {
  const size = Math.abs(seconds);
  const rest = size % 60 ? `:${two(size % 60)}` : '';
  return `${seconds < 0 ? '-' : '+'}${two(Math.floor(size / 3600))}:${two(Math.floor(size / 60) % 60)}${rest}`;
}

export const fixedZone = (fixed: number, id: string = fixed ? offsetText(fixed) : 'Z'): Zone => ({
  id,
  fixed,
  offsetAt: () => fixed,
});

function offsetZone(text: string): Zone | undefined {
  const padded = text.replace(/([+-])(\d):/, '$10$2:').replace(/([+-]\d\d):(\d)$/, '$1:0$2');
  const [matched, prefix = '', sign, shortHour, hour, , minute = 0, second = 0] = OFFSET.exec(padded) ?? [];
  const size = Number(shortHour ?? hour) * 3600 + Number(minute) * 60 + Number(second);
  if (!matched || Number(minute) > 59 || Number(second) > 59 || size > 18 * 3600) return undefined;
  if (size === 0) return fixedZone(0, prefix || 'Z');
  const seconds = sign === '-' ? -size : size;
  return fixedZone(seconds, prefix + offsetText(seconds));
}

function offsetFormat(id: string): Intl.DateTimeFormat | undefined {
  try {
    const format = new Intl.DateTimeFormat('en-US', { timeZone: id, timeZoneName: 'longOffset', hour: 'numeric' });
    const known = format.resolvedOptions().timeZone;
    // Intl ignores case, and Java does not.
    return known !== id && known.toLowerCase() === id.toLowerCase() ? undefined : format;
  } catch {
    return undefined;
  }
}

function regionZone(id: string): Zone | undefined {
  const format = REGION.test(id) ? offsetFormat(id) : undefined;
  if (!format) return undefined;
  const lookUp = (second: number): number => {
    // Rules repeat with the calendar, which brings far years into the range of a JavaScript date.
    const near = Math.abs(second) < 3 * SECONDS_PER_CYCLE ? second : foldCycles(second);
    const [, sign, h = 0, m = 0, s = 0] =
      /GMT([+\u2212-])(\d+):(\d+)(?::(\d+))?/.exec(format.format(near * 1000)) ?? [];
    return (sign === '+' ? 1 : -1) * (Number(h) * 3600 + Number(m) * 60 + Number(s)) || 0;
  };
  if (id.startsWith('Etc/')) return fixedZone(lookUp(0), id);
  const midnights = new Map<number, number>();
  const atMidnight = (day: number): number => {
    if (midnights.size > CACHE_LIMIT) midnights.clear();
    const offset = midnights.get(day) ?? lookUp(day * SECONDS_PER_DAY);
    midnights.set(day, offset);
    return offset;
  };
  const offsetAt = (second: number): number => {
    const day = Math.floor(second / SECONDS_PER_DAY);
    const offset = atMidnight(day);
    return offset === atMidnight(day + 1) ? offset : lookUp(second);
  };
  return { id, offsetAt };
}

const foldCycles = (second: number): number => (second % SECONDS_PER_CYCLE) + Math.sign(second) * SECONDS_PER_CYCLE;

const zones = new Map<string, Zone | undefined>();

/** A region, an offset or one of Java's three-letter ids. */
export function findZone(text: string): Zone | undefined {
  if (zones.has(text)) return zones.get(text);
  const id = SHORT_IDS.get(text) ?? text;
  const zone = UTC_NAME.test(id) ? fixedZone(0, id) : (offsetZone(id) ?? regionZone(id));
  if (zones.size > 1000) zones.clear();
  zones.set(text, zone);
  return zone;
}

export const isValidZone = (text: string): boolean => findZone(text) !== undefined;

export function zoneOf(text: string): Zone {
  const zone = findZone(text);
  if (zone) return zone;
  throw new SkepError(
    'INVALID_TIMEZONE',
    `'${text}' is no time zone. Give a region such as Europe/Paris, or an offset from -18:00 to +18:00.`,
  );
}

const secondOf = (micros: bigint): number => Number(floorDiv(micros, MICROS_PER_SECOND));

export const offsetOfInstant = (zone: Zone, instant: bigint): number => zone.fixed ?? zone.offsetAt(secondOf(instant));

/** The wall clock at an instant. */
export const toLocal = (zone: Zone, instant: bigint): bigint =>
  instant + BigInt(offsetOfInstant(zone, instant)) * MICROS_PER_SECOND;

/**
 * The instant of a wall-clock time. A time that a transition skips or repeats takes the offset from before it,
 * unless the `preferred` offset is one of a repeated time's two.
 */
export function toInstant(zone: Zone, local: bigint, preferred?: number): bigint {
  const under = (offset: number): bigint => local - BigInt(offset) * MICROS_PER_SECOND;
  if (zone.fixed !== undefined) return under(zone.fixed);
  const before = offsetOfInstant(zone, local - MICROS_PER_DAY);
  const after = offsetOfInstant(zone, local + MICROS_PER_DAY);
  const valid = [preferred ?? before, before, after].find((offset) => offsetOfInstant(zone, under(offset)) === offset);
  return under(valid ?? before);
}
