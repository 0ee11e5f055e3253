// Java's date patterns, within the limits that Spark sets.
import { SkepError, UnsupportedError } from '../../../types/errors.js';

export interface FieldToken {
  readonly kind: 'field';
  readonly letter: string;
  readonly count: number;
}

export type Token =
  | FieldToken
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'optional'; readonly tokens: readonly Token[] };

export type Purpose = 'format' | 'parse';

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
function badPattern(pattern: string, reason: string): SkepError {
  const unquoted = pattern.replace(/'[^']*'/g, ' ');
  const wasValid = WEEK_BASED.test(unquoted) || !/[AbBCfgIiJjlNnOoPpQqRrTtUVvx']|X{4}/.test(unquoted);
  const errorClass = wasValid
    ? 'INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_PATTERN_RECOGNITION'
    : 'INVALID_DATETIME_PATTERN.WITH_SUGGESTION';
  return new SkepError(errorClass, `The datetime pattern '${pattern}' is not valid: ${reason}.`);
}

function fieldToken(pattern: string, run: string, purpose: Purpose): FieldToken {
  const [letter, count] = [run.charAt(0), run.length];
  if (letter === 'g' || letter === 'v') throw new UnsupportedError(`the letter ${letter} in a datetime pattern`);
  if (WEEK_BASED.test(letter)) throw badPattern(pattern, `${letter} is week-based; use extract() or another letter`);
  const longest = LONGEST[letter];
  if (longest === undefined) throw badPattern(pattern, `${letter} is no pattern letter; put plain text in quotes`);
  if (purpose === 'parse' && FORMAT_ONLY.includes(letter)) throw badPattern(pattern, `${letter} is only for output`);
  if (count > longest || /^(V|OO|OOO)$/.test(run)) throw badPattern(pattern, `there is no field ${run}`);
  return { kind: 'field', letter, count };
}

export function tokenize(pattern: string, purpose: Purpose): readonly Token[] {
  const root: Token[] = [];
  const open: Token[][] = [];
  for (const [piece, quoted, letter] of pattern.matchAll(PIECE)) {
    const tokens = open.at(-1) ?? root;
    if (quoted !== undefined) tokens.push({ kind: 'text', text: quoted.replaceAll("''", "'") || "'" });
    else if (letter) tokens.push(fieldToken(pattern, piece, purpose));
    else if (piece === '[') {
      const section: Token[] = [];
      tokens.push({ kind: 'optional', tokens: section });
      if (open.push(section) > 100) throw badPattern(pattern, 'it is nested too deeply');
    } else if (piece === ']') {
      if (!open.pop()) throw badPattern(pattern, '] closes nothing');
    } else if (piece === "'") throw badPattern(pattern, 'a quote is not closed');
    else if ('{}#'.includes(piece)) throw badPattern(pattern, `${piece} is reserved`);
    else tokens.push({ kind: 'text', text: piece });
  }
  return root;
}

/** The fields and text of a pattern, with every optional section present. */
export const flatten = (tokens: readonly Token[]): Exclude<Token, { kind: 'optional' }>[] =>
  tokens.flatMap((token) => (token.kind === 'optional' ? flatten(token.tokens) : token));

export const usesLetter = (tokens: readonly Token[], letters: string): boolean =>
  flatten(tokens).some((token) => token.kind === 'field' && letters.includes(token.letter));

/** Keeps the last few results, since a callback is given its pattern again with every row. */
export function remembering<T>(compile: (pattern: string) => T): (pattern: string) => T {
  const known = new Map<string, T>();
  return (pattern) => {
    const found = known.get(pattern);
    if (found) return found;
    if (known.size > 200) known.clear();
    const compiled = compile(pattern);
    known.set(pattern, compiled);
    return compiled;
  };
}
