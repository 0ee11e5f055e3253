import { type CivilTime, civilOfMicros, daysOfCivil, weekdayOfDays } from '../../../types/datetime.js';
import { padNumber } from '../../../types/datetime-text.js';
import { at } from '../../../types/errors.js';
import { offsetOfInstant, offsetText, toLocal, type Zone } from '../../../types/zone.js';
import { memo } from '../../memo.js';
import { DAY_NAMES, type FieldToken, flatten, MONTH_NAMES, tokenize, usesLetter } from './tokens.js';
import { zoneName } from './zone-names.js';

function yearText(year: number, count: number): string {
  if (count === 2) return padNumber(Math.abs(year) % 100, 2);
  const digits = padNumber(Math.abs(year), count);
  return year < 0 ? `-${digits}` : count >= 4 && digits.length > count ? `+${digits}` : digits;
}

function offsetField({ letter, count }: FieldToken, seconds: number): string {
  const full = offsetText(seconds);
  if (letter === 'O' || (letter === 'Z' && count === 4)) {
    if (seconds === 0) return 'GMT';
    return `GMT${count === 4 ? full : full.replace(/^(.)0/, '$1').replace(/^(.\d+):00$/, '$1')}`;
  }
  if (seconds === 0 && (letter === 'X' || (letter === 'Z' && count === 5))) return 'Z';
  const style = letter === 'Z' && count < 4 ? 2 : count;
  const text = style < 4 ? full.slice(0, 6) : full;
  if (style === 3 || style === 5) return text;
  return (style === 1 ? text.replace(/:00$/, '') : text).replaceAll(':', '');
}

export function zoneField(token: FieldToken, zone: Zone, instant: bigint): string {
  if (token.letter === 'V') return zone.id;
  if (token.letter === 'z') return zoneName(zone, instant, token.count === 4);
  return offsetField(token, offsetOfInstant(zone, instant));
}

export function clockField({ letter, count }: FieldToken, time: CivilTime, hasEra: boolean): string | undefined {
  const { year, month, day, hour } = time;
  const number = (value: number): string => padNumber(value, count);
  const name = (full: string): string => (count === 4 ? full : full.slice(0, 3));
  const quarter = Math.ceil(month / 3);
  switch (letter) {
    case 'G':
      return count === 4 ? (year > 0 ? 'Anno Domini' : 'Before Christ') : year > 0 ? 'AD' : 'BC';
    case 'y':
      return yearText(hasEra && year <= 0 ? 1 - year : year, count);
    case 'Q':
    case 'q':
      if (count < 3) return number(quarter);
      return count === 3 ? `Q${quarter}` : `${at(['1st', '2nd', '3rd', '4th'], quarter - 1)} quarter`;
    case 'M':
    case 'L':
      return count < 3 ? number(month) : name(at(MONTH_NAMES, month - 1));
    case 'D':
      return number(daysOfCivil(year, month, day) - daysOfCivil(year, 1, 0));
    case 'd':
      return number(day);
    case 'E':
      return name(at(DAY_NAMES, weekdayOfDays(daysOfCivil(year, month, day))));
    case 'F':
      return number(((day - 1) % 7) + 1);
    case 'a':
      return hour < 12 ? 'AM' : 'PM';
    case 'H':
      return number(hour);
    case 'k':
      return number(hour || 24);
    case 'K':
      return number(hour % 12);
    case 'h':
      return number(hour % 12 || 12);
    case 'm':
      return number(time.minute);
    case 's':
      return number(time.second);
    case 'S':
      return `${padNumber(time.micro, 6)}000`.slice(0, count);
    default:
      return undefined;
  }
}

export const formatterOf: (pattern: string) => (instant: bigint, zone: Zone) => string = memo((pattern) => {
  const tokens = flatten(tokenize(pattern, 'format'));
  const hasEra = usesLetter(tokens, 'G');
  return (instant: bigint, zone: Zone): string => {
    const time = civilOfMicros(toLocal(zone, instant));
    let text = '';
    for (const token of tokens) {
      text += token.kind === 'text' ? token.text : (clockField(token, time, hasEra) ?? zoneField(token, zone, instant));
    }
    return text;
  };
});
