// A parsed regular expression. Flags are already applied.
import type { CaseRule, CharSet } from './char-set.js';

export type Pattern =
  | { readonly kind: 'set'; readonly set: CharSet }
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly Pattern[] }
  | { readonly kind: 'group'; readonly index: number; readonly body: Pattern }
  | { readonly kind: 'atomic'; readonly body: Pattern }
  | { readonly kind: 'look'; readonly behind: boolean; readonly negated: boolean; readonly body: Pattern }
  | { readonly kind: 'backReference'; readonly index: number; readonly rule: CaseRule }
  | Repeat
  | Anchor;

export interface Repeat {
  readonly kind: 'repeat';
  readonly min: number;
  readonly max: number;
  readonly lazy: boolean;
  readonly body: Pattern;
}

export interface Anchor {
  readonly kind: 'anchor';
  /** `lastLineEnd` is the end, or just before a final line break. */
  readonly place: 'start' | 'end' | 'lineStart' | 'lineEnd' | 'lastLineEnd' | 'boundary' | 'inside' | 'lastMatch';
  /** The flags `d`, under which only `\n` breaks a line, and `U`. */
  readonly unixLines: boolean;
  readonly unicode: boolean;
}

export interface ParsedPattern {
  readonly root: Pattern;
  readonly groupCount: number;
  readonly groupNames: ReadonlyMap<string, number>;
}

/** The fewest and the most characters that it can match. */
export function widthOf(pattern: Pattern): readonly [min: number, max: number] {
  switch (pattern.kind) {
    case 'set':
      return [1, 1];
    case 'sequence':
      return pattern.parts.map(widthOf).reduce((a, b) => [a[0] + b[0], a[1] + b[1]], [0, 0]);
    case 'choice':
      return pattern.parts.map(widthOf).reduce((a, b) => [Math.min(a[0], b[0]), Math.max(a[1], b[1])]);
    case 'group':
    case 'atomic':
      return widthOf(pattern.body);
    case 'repeat': {
      const [min, max] = widthOf(pattern.body);
      return [min * pattern.min, max && pattern.max && max * pattern.max];
    }
    case 'backReference':
      return [0, Infinity];
    default:
      return [0, 0];
  }
}

/** The one string that it matches, if it is that simple. */
export function fixedText(pattern: Pattern): string | undefined {
  if (pattern.kind === 'sequence') {
    const parts = pattern.parts.map(fixedText);
    return parts.includes(undefined) ? undefined : parts.join('');
  }
  const [range, another] = pattern.kind === 'set' ? pattern.set : [];
  return range && !another && range[0] === range[1] ? String.fromCodePoint(range[0]) : undefined;
}
