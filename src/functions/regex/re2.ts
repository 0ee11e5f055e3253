// Java's patterns for DuckDB's RE2, which runs in linear time on the engine's threads.
import { SkepError } from '../../types/errors.js';
import { memo } from '../memo.js';
import type { CharSet } from './char-set.js';
import { parsePattern } from './parser.js';
import { type Anchor, fixedText, type ParsedPattern, type Pattern, widthOf } from './syntax.js';

export interface Translation extends ParsedPattern {
  readonly source: string;
  /** RE2 patterns that find the texts on which it would answer otherwise than Java. */
  readonly hazards: readonly string[];
  readonly hasAnchors: boolean;
  /** The two engines go on differently after an empty match. */
  readonly mayBeEmpty: boolean;
  readonly fixed: string | undefined;
}

/** RE2's limit on counts, which multiply when nested, and a size that is safely within its memory. */
const MAX_COUNT = 1000;
const MAX_RANGES = 10_000;

const ODD_BREAK = String.raw`[\r\x{85}\x{2028}\x{2029}]`;
const NOT_ASCII = String.raw`[^\x00-\x7f]`;

const ANCHORS: Partial<Record<Anchor['place'], readonly [source: string, hazard?: string]>> = {
  start: ['\\A'],
  end: ['\\z'],
  lastLineEnd: ['\\z', String.raw`[\n\r\x{85}\x{2028}\x{2029}]\z`],
  lineStart: ['(?m:^)', `${ODD_BREAK}|(?:\\A|\\n)\\z`],
  lineEnd: ['(?m:$)', ODD_BREAK],
  boundary: ['\\b', NOT_ASCII],
  inside: ['\\B', NOT_ASCII],
};

const spell = (code: number): string =>
  /[a-zA-Z0-9]/.test(String.fromCodePoint(code)) ? String.fromCodePoint(code) : `\\x{${code.toString(16)}}`;

const setSource = (set: CharSet): string =>
  `[${set.map(([first, last]) => (first === last ? spell(first) : `${spell(first)}-${spell(last)}`)).join('')}]`;

function translate(parsed: ParsedPattern): Translation | undefined {
  const hazards = new Set<string>();
  let [isExact, hasAnchors, ranges] = [true, false, 0];
  const refuse = (): string => {
    isExact = false;
    return '';
  };
  const write = (pattern: Pattern, copies: number): string => {
    switch (pattern.kind) {
      case 'set':
        ranges += pattern.set.length * copies;
        return pattern.set.length > 0 ? setSource(pattern.set) : refuse();
      case 'sequence':
        return pattern.parts.map((part) => write(part, copies)).join('');
      case 'choice':
        return `(?:${pattern.parts.map((part) => write(part, copies)).join('|')})`;
      case 'group':
        return `(${write(pattern.body, copies)})`;
      case 'repeat': {
        const { min, max, lazy, body } = pattern;
        const total = copies * Math.max(1, max === Infinity ? min : max);
        if (total > MAX_COUNT || (max > 1 && widthOf(body)[0] === 0)) return refuse();
        return `(?:${write(body, total)}){${min},${max === Infinity ? '' : max}}${lazy ? '?' : ''}`;
      }
      case 'anchor': {
        const [source, hazard] = ANCHORS[pattern.place] ?? [];
        hasAnchors = true;
        if (hazard) hazards.add(hazard);
        return source ?? refuse();
      }
      default:
        return refuse();
    }
  };
  const { root } = parsed;
  const source = write(root, 1);
  if (!isExact || ranges > MAX_RANGES) return undefined;
  const mayBeEmpty = widthOf(root)[0] === 0;
  return { ...parsed, source, hazards: [...hazards], hasAnchors, mayBeEmpty, fixed: fixedText(root) };
}

/** Undefined where RE2 cannot do as Java does, and for a bad pattern, which fails only when a row needs it. */
export const translateToRe2 = memo((source): Translation | undefined => {
  try {
    return translate(parsePattern(source));
  } catch (error) {
    if (error instanceof SkepError && error.errorClass === 'INVALID_PARAMETER_VALUE.PATTERN') return undefined;
    throw error;
  }
});
