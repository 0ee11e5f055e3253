// Java's date patterns, within the limits that Spark sets.
import { SkepError, UnsupportedError } from '../../../types/errors.js';

export interface FieldToken {
  readonly kind: 'field';
  readonly letter: string;
  readonly count: number;
}

export type PlainToken = FieldToken | { readonly kind: 'text'; readonly text: string };

export type Token = PlainToken | { readonly kind: 'optional'; readonly tokens: readonly Token[] };

/** `parseLocal` reads a TIMESTAMP_NTZ, which is newer than Spark 3.0. */
export type Purpose = 'format' | 'parse' | 'parseLocal';

export const MONTH_NAMES: readonly string[] =
  'January February March April May June July August September October November December'.split(' ');
export const DAY_NAMES: readonly string[] = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');
export const ZONE_LETTERS = 'VzOXxZ';

/** How often each letter may be repeated. */
const LONGEST: Readonly<Record<string, number>> = {
  ...{ G: 4, y: 6, Q: 4, q: 4, M: 4, L: 4, D: 3, d: 2, E: 4, F: 1 },
  ...{ a: 1, H: 2, h: 2, K: 2, k: 2, m: 2, s: 2, S: 9 },
  ...{ V: 2, z: 4, O: 4, X: 5, x: 5, Z: 5 },
};
const WEEK_BASED = /[YWwuec]/;
const FORMAT_ONLY = 'EFQq';
const PIECE = /'((?:[^']|'')*)'|([A-Za-z])\2*|./gs;

/** Spark tells apart the patterns that its versions before 3.0 took. */
function badPattern(pattern: string, purpose: Purpose, reason: string): SkepError {
  const unquoted = pattern.replace(/'[^']*'/g, ' ');
  const wasValid =
    purpose !== 'parseLocal' && (WEEK_BASED.test(unquoted) || !/[AbBCfgIiJjlNnOoPpQqRrTtUVvx']|X{4}/.test(unquoted));
  const errorClass = wasValid
    ? 'INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_PATTERN_RECOGNITION'
    : 'INVALID_DATETIME_PATTERN.WITH_SUGGESTION';
  return new SkepError(errorClass, `The datetime pattern '${pattern}' is not valid: ${reason}.`);
}

function fieldFault({ letter, count }: FieldToken, purpose: Purpose): string | undefined {
  const run = letter.repeat(count);
  if (letter === 'g' || letter === 'v') throw new UnsupportedError(`the letter ${letter} in a datetime pattern`);
  if (WEEK_BASED.test(letter)) return `${letter} is week-based; use extract() or another letter`;
  const longest = LONGEST[letter];
  if (longest === undefined) return `${letter} is no pattern letter; put plain text in quotes`;
  if (purpose !== 'format' && FORMAT_ONLY.includes(letter)) return `${letter} is only for output`;
  return count > longest || /^(V|OO|OOO)$/.test(run) ? `there is no field ${run}` : undefined;
}

/** Runs of a letter, and text. An unquoted character is also given as `mark`, since it may have a meaning. */
export const piecesOf = (pattern: string): { token: PlainToken; mark?: string }[] =>
  Array.from(pattern.matchAll(PIECE), ([piece, quoted, letter]) => {
    if (letter) return { token: { kind: 'field', letter, count: piece.length } };
    if (quoted === undefined) return { token: { kind: 'text', text: piece }, mark: piece };
    return { token: { kind: 'text', text: quoted.replaceAll("''", "'") || "'" } };
  });

export function tokenize(pattern: string, purpose: Purpose): readonly Token[] {
  const root: Token[] = [];
  const open: Token[][] = [];
  const bad = (reason: string): SkepError => badPattern(pattern, purpose, reason);
  for (const { token, mark } of piecesOf(pattern)) {
    const tokens = open.at(-1) ?? root;
    const fault = token.kind === 'field' && fieldFault(token, purpose);
    if (fault) throw bad(fault);
    if (mark === '[') {
      const section: Token[] = [];
      tokens.push({ kind: 'optional', tokens: section });
      if (open.push(section) > 100) throw bad('it is nested too deeply');
    } else if (mark === ']') {
      if (!open.pop()) throw bad('] closes nothing');
    } else if (mark === "'") throw bad('a quote is not closed');
    else if (mark && '{}#'.includes(mark)) throw bad(`${mark} is reserved`);
    else tokens.push(token);
  }
  return root;
}

/** The fields and text of a pattern, with every optional section present. */
export const flatten = (tokens: readonly Token[]): PlainToken[] =>
  tokens.flatMap((token) => (token.kind === 'optional' ? flatten(token.tokens) : token));

export const usesLetter = (tokens: readonly Token[], letters: string): boolean =>
  flatten(tokens).some((token) => token.kind === 'field' && letters.includes(token.letter));
