import { type Token, tokenize } from './lexer.js';

export interface Marker {
  /** Absent for `?`. */
  readonly name?: string;
  readonly start: number;
  readonly end: number;
}

const endsOperand = ({ kind, key }: Token): boolean => kind !== 'symbol' || key === ')' || key === ']';

/** The parameter markers of a statement. A colon that touches what precedes it is that of `v:path` or `STRUCT<a:INT>`. */
export function findMarkers(text: string): Marker[] {
  const tokens = tokenize(text);
  return tokens.flatMap(({ key, start, end }, i) => {
    if (key === '?') return [{ start, end }];
    const [before, after] = [tokens[i - 1], tokens[i + 1]];
    if (key !== ':' || after?.kind !== 'word' || after.start !== end) return [];
    return before?.end === start && endsOperand(before) ? [] : [{ name: after.text, start, end: after.end }];
  });
}
