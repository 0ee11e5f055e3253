// Searching in strings under UTF8_LCASE and the RTRIM forms. A match starts and ends between the text's own characters.
import { BOOLEAN, type DataType, INT, STRING } from '../../types/data-type.js';
import { SkepError } from '../../types/errors.js';
import type { Value } from '../../types/value.js';

export interface Rules {
  readonly ignoresCase: boolean;
  readonly ignoresTrailingSpaces: boolean;
}

type Match = readonly [start: number, end: number];

const folded = (text: string, { ignoresCase }: Rules): string =>
  ignoresCase ? [...text].map((letter) => (letter === 'ς' ? 'σ' : letter.toLowerCase())).join('') : text;

function withoutTrailingSpaces(text: string, { ignoresTrailingSpaces }: Rules): string {
  let end = text.length;
  while (ignoresTrailingSpaces && text[end - 1] === ' ') end--;
  return text.slice(0, end);
}

/** Every match, overlapping ones too, in characters. */
function matches(letters: readonly string[], pattern: string, rules: Rules): Match[] {
  const boundaries = new Map([[0, 0]]);
  let text = '';
  for (const [index, letter] of letters.entries()) {
    text += folded(letter, rules);
    boundaries.set(text.length, index + 1);
  }
  const wanted = folded(pattern, rules);
  const found: Match[] = [];
  for (const [offset, start] of boundaries) {
    const end = boundaries.get(offset + wanted.length);
    if (end !== undefined && text.startsWith(wanted, offset)) found.push([start, end]);
  }
  return found;
}

const search = (text: string, pattern: string, rules: Rules): Match[] =>
  matches([...text], withoutTrailingSpaces(pattern, rules), rules);

function split(text: string, delimiter: string, rules: Rules): string[] {
  const letters = [...text];
  const parts: string[] = [];
  let done = 0;
  for (const [start, end] of delimiter === '' ? [] : matches(letters, delimiter, rules)) {
    if (start < done) continue;
    parts.push(letters.slice(done, start).join(''));
    done = end;
  }
  return [...parts, letters.slice(done).join('')];
}

function locate(rules: Rules, pattern: string, text: string, from = 1): number {
  if (from < 1) return 0;
  if (pattern === '') return 1;
  return (search(text, pattern, rules).find(([start]) => start >= from - 1)?.[0] ?? -1) + 1;
}

function splitPart(rules: Rules, text: string, delimiter: string, position: number): string {
  if (position === 0) throw new SkepError('INVALID_INDEX_OF_ZERO', 'Parts are counted from 1, or from -1 at the end.');
  return split(text, withoutTrailingSpaces(delimiter, rules), rules).at(position > 0 ? position - 1 : position) ?? '';
}

function substringIndex(rules: Rules, text: string, delimiter: string, count: number): string {
  if (count === 0 || withoutTrailingSpaces(delimiter, rules) === '') return '';
  const match = search(text, delimiter, rules).at(count > 0 ? count - 1 : count);
  if (!match) return text;
  return (count > 0 ? [...text].slice(0, match[0]) : [...text].slice(match[1])).join('');
}

function findInSet(rules: Rules, item: string, list: string): number {
  const key = (text: string): string => folded(withoutTrailingSpaces(text, rules), rules);
  return list.split(',').map(key).indexOf(key(item)) + 1;
}

/** How many characters from `start` on are one of a set. İ folds to two, so two may be. */
const memberLength = (
  letters: readonly string[],
  start: number,
  has: (folded: string) => boolean,
  rules: Rules,
): number =>
  [2, 1].find(
    (length) => start + length <= letters.length && has(folded(letters.slice(start, start + length).join(''), rules)),
  ) ?? 0;

function translate(rules: Rules, text: string, from: string, to: string): string {
  const targets = [...to];
  const dictionary = new Map(
    [...from].map((letter, i) => [folded(letter, rules), targets[i] ?? ''] as const).reverse(),
  );
  const letters = [...text];
  let result = '';
  for (let i = 0; i < letters.length; ) {
    const length = memberLength(letters, i, (key) => dictionary.has(key), rules);
    result += length ? dictionary.get(folded(letters.slice(i, i + length).join(''), rules)) : letters[i];
    i += length || 1;
  }
  return result;
}

const foldedSet = (characters: string, rules: Rules): Set<string> =>
  new Set([...characters].map((letter) => folded(letter, rules)));

function trimStart(rules: Rules, characters: string, text: string): string {
  const [letters, set] = [[...text], foldedSet(characters, rules)];
  let start = 0;
  for (let length = 1; length > 0; start += length) length = memberLength(letters, start, (key) => set.has(key), rules);
  return letters.slice(start).join('');
}

/** Trailing spaces that do not count do not stop the trimming, and stay unless they are to be trimmed. */
function trimEnd(rules: Rules, characters: string, text: string): string {
  const set = foldedSet(characters, rules);
  const body = withoutTrailingSpaces(text, rules);
  const letters = [...body];
  for (let length = 1; length > 0; letters.length -= length) {
    length = [2, 1].find((n) => n <= letters.length && set.has(folded(letters.slice(-n).join(''), rules))) ?? 0;
  }
  return letters.join('') + (set.has(' ') ? '' : text.slice(body.length));
}

const trim = (rules: Rules, characters: string, text: string): string =>
  trimEnd(rules, characters, trimStart(rules, characters, text));

export interface Search {
  readonly returns: DataType;
  /** The numbers of arguments that it is written for. */
  readonly arities: readonly number[];
  readonly run: (rules: Rules, ...args: never[]) => Value;
}

const test = (holds: (match: Match, length: number) => boolean): Search => ({
  returns: BOOLEAN,
  arities: [2],
  run(rules: Rules, whole: string, pattern: string): boolean {
    const text = withoutTrailingSpaces(whole, rules);
    const { length } = [...text];
    return search(text, pattern, rules).some((match) => holds(match, length));
  },
});

const giving = (returns: DataType, arities: readonly number[], run: Search['run']): Search => ({
  returns,
  arities,
  run,
});

export const SEARCHES: ReadonlyMap<string, Search> = new Map(
  Object.entries({
    contains: test(() => true),
    startswith: test(([start]) => start === 0),
    endswith: test(([, end], length) => end === length),
    instr: giving(INT, [2], (rules, text: string, pattern: string) => locate(rules, pattern, text)),
    locate: giving(INT, [2, 3], locate),
    find_in_set: giving(INT, [2], findInSet),
    replace: giving(STRING, [2, 3], (rules, text: string, old: string, replacement: string = '') =>
      split(text, old, rules).join(replacement),
    ),
    split_part: giving(STRING, [3], splitPart),
    substring_index: giving(STRING, [3], substringIndex),
    translate: giving(STRING, [3], translate),
    trim: giving(STRING, [2], trim),
    ltrim: giving(STRING, [2], trimStart),
    rtrim: giving(STRING, [2], trimEnd),
    btrim: giving(STRING, [2], (rules, text: string, characters: string) => trim(rules, characters, text)),
  }),
);
