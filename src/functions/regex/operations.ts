// What the functions do with a pattern, where RE2 cannot.
import { SkepError } from '../../types/errors.js';
import { compileRegex, type Match } from './matcher.js';
import type { ParsedPattern } from './syntax.js';

/** An empty match can part the halves of a character, and Java writes each as a question mark. */
const wellFormed = (text: string): string => text.replace(/\p{Surrogate}/gu, '?');

export function groupText({ groups }: Match, index: number): string {
  if (index >= 0 && index < groups.length) return wellFormed(groups[index] ?? '');
  throw new SkepError(
    'INVALID_PARAMETER_VALUE.REGEX_GROUP_INDEX',
    `The group must be from 0 to ${groups.length - 1}, not ${index}.`,
  );
}

/** Texts and the numbers of groups; undefined if it is malformed. A number takes as many digits as name a group. */
export function parseReplacement(
  replacement: string,
  { groupCount, groupNames }: Omit<ParsedPattern, 'root'>,
): (string | number)[] | undefined {
  const parts: (string | number)[] = [];
  for (const [whole, escaped, digits, name] of replacement.matchAll(/[^\\$]+|\\(.)|\$(\d+)|\$\{(\w+)\}|./gsu)) {
    if (digits !== undefined) {
      let length = 1;
      while (length < digits.length && Number(digits.slice(0, length + 1)) <= groupCount) length++;
      parts.push(Number(digits.slice(0, length)), digits.slice(length));
    } else if (name !== undefined) parts.push(groupNames.get(name) ?? Infinity);
    else if (whole === '\\' || whole === '$') return undefined;
    else parts.push(escaped ?? whole);
  }
  return parts.some((part) => typeof part === 'number' && part > groupCount) ? undefined : parts;
}

/** The position counts UTF-16 units, and the pattern sees nothing before it. */
export function replaceAll(source: string, pattern: string, replacement: string, position: number): string {
  const regex = compileRegex(pattern);
  if (position > Math.max(source.length, 1)) return source;
  const text = source.slice(position - 1);
  const matches = regex.findAll(text);
  if (matches.length === 0) return source;
  const parts = parseReplacement(replacement, regex);
  if (!parts) {
    const detail = `The replacement '${replacement}' does not fit the pattern '${pattern}'. Write \\$ for a dollar sign and \\\\ for a backslash.`;
    throw new SkepError('INVALID_REGEXP_REPLACE', detail);
  }
  let [result, done] = [source.slice(0, position - 1), 0];
  for (const { start, end, groups } of matches) {
    result += text.slice(done, start);
    for (const part of parts) result += typeof part === 'string' ? part : (groups[part] ?? '');
    done = end;
  }
  return wellFormed(result + text.slice(done));
}

export function split(text: string, pattern: string, limit: number): string[] {
  if (pattern === '' && text !== '') {
    const characters = [...text];
    if (limit <= 0 || limit >= characters.length) return characters;
    return [...characters.slice(0, limit - 1), characters.slice(limit - 1).join('')];
  }
  const cuts = compileRegex(pattern)
    .findAll(text)
    .filter(({ end }) => end > 0)
    .slice(0, limit > 0 ? limit - 1 : undefined);
  return [0, ...cuts.map(({ end }) => end)].map((from, i) => wellFormed(text.slice(from, cuts[i]?.start)));
}
