// Sets of characters, spelled out as ranges so that no engine's own idea of a class or of case is needed.
import { at } from '../../types/errors.js';
import { memo } from '../memo.js';

export type Range = readonly [first: number, last: number];

/** In order, and no two ranges touch. */
export type CharSet = readonly Range[];

const LAST = 0x10ffff;

export const ANY: CharSet = [[0, LAST]];

export const codeOfCharacter = (character: string): number => character.codePointAt(0) ?? 0;

export function union(...sets: readonly CharSet[]): CharSet {
  const merged: [number, number][] = [];
  for (const [first, last] of sets.flat().sort(([a], [b]) => a - b)) {
    const previous = merged.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else merged.push([first, last]);
  }
  return merged;
}

export const complement = (set: CharSet): CharSet =>
  [-1, ...set.map(([, last]) => last)]
    .map((before, i): Range => [before + 1, (set[i]?.[0] ?? LAST + 1) - 1])
    .filter(([first, last]) => first <= last);

export const intersection = (a: CharSet, b: CharSet): CharSet => complement(union(complement(a), complement(b)));

export function holds(set: CharSet, code: number): boolean {
  let [low, high] = [0, set.length - 1];
  while (low <= high) {
    const middle = (low + high) >> 1;
    const range = set[middle] as Range;
    if (code < range[0]) high = middle - 1;
    else if (code > range[1]) low = middle + 1;
    else return true;
  }
  return false;
}

/** From characters and ranges such as `a-z`. */
export const listed = (text: string): CharSet =>
  union(
    [...text.matchAll(/(.)(?:-(.))?/gsu)].map(([, first = '', last = first]) => [
      codeOfCharacter(first),
      codeOfCharacter(last),
    ]),
  );

let everyCharacter: string | undefined;

function allCharacters(): string {
  const units = new Uint16Array(0xf800 + 0x200000);
  for (let i = 0; i < 0xf800; i++) units[i] = i < 0xd800 ? i : i + 0x800;
  for (let i = 0; i < 0x100000; i++) {
    units[0xf800 + 2 * i] = 0xd800 + (i >> 10);
    units[0xf801 + 2 * i] = 0xdc00 + (i & 0x3ff);
  }
  return Buffer.from(units.buffer).toString('utf16le');
}

/** From the inside of a JavaScript class, such as `\p{L}_`. An unknown property is a SyntaxError. */
export const unicodeSet = memo((source): CharSet => {
  const pattern = new RegExp(`[${source}]{1,4096}`, 'gu');
  everyCharacter ??= allCharacters();
  return union(
    Array.from(everyCharacter.matchAll(pattern), ([run]) => [
      codeOfCharacter(run),
      codeOfCharacter([...run.slice(-2)].at(-1) ?? run),
    ]),
  );
});

export type CaseRule = 'exact' | 'ascii' | 'unicode';

/** One code for all the cases of a character. */
export function foldCase(code: number, rule: CaseRule): number {
  if (rule === 'exact') return code;
  if (rule === 'ascii' || code < 128) return code >= 65 && code <= 90 ? code + 32 : code;
  const character = String.fromCodePoint(code);
  const upper = character.toUpperCase();
  return codeOfCharacter((upper.length === character.length ? upper : character).toLowerCase());
}

/** Each character that has another case, with its folded code. */
const casedCharacters = memo((rule) =>
  (rule === 'ascii' ? listed('A-Za-z') : unicodeSet('\\p{Changes_When_Casemapped}')).flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, i) => [first + i, foldCase(first + i, rule as CaseRule)]),
  ),
);

export function withOtherCases(set: CharSet, rule: CaseRule): CharSet {
  if (rule === 'exact') return set;
  const cased = casedCharacters(rule);
  const wanted = new Set(cased.filter((pair) => holds(set, at(pair, 0))).map(([, folded]) => folded));
  return union(
    set,
    cased.filter(([, folded]) => wanted.has(folded)).map(([code = 0]) => [code, code]),
  );
}
