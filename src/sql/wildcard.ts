/** A test of one character, which must match from `min` to `max` times. */
interface Piece {
  readonly test: (letter: string) => boolean;
  readonly min: number;
  readonly max: number;
}

/** Follows every way of matching at once, so no pattern backtracks. */
function matchesPieces(pieces: readonly Piece[], text: string): boolean {
  const letters = [...text];
  let reached = new Set([0]);
  for (const { test, min, max } of pieces) {
    const next = new Set<number>();
    for (const start of reached) {
      for (let end = start; end - start <= max; end++) {
        if (end - start >= min) next.add(end);
        const letter = letters[end];
        if (letter === undefined || !test(letter)) break;
      }
    }
    reached = next;
  }
  return reached.has(letters.length);
}

const PIECE = /(\[[^[\]]+\]|\\.|.)(?:([?+])|\{(\d+)(?:,(\d*))?\})?/gsu;

function characterTest(atom: string): Piece['test'] {
  if (atom === '*' || atom === '.') return () => true;
  if (!/^(\[.+\]|\\[dsw])$/is.test(atom)) return (letter) => letter === atom.replace(/^\\(?=.)/, '').toLowerCase();
  try {
    const pattern = new RegExp(atom, 'i');
    return (letter) => pattern.test(letter);
  } catch {
    // Spark matches nothing with a pattern that is not valid.
    return () => false;
  }
}

function pieceOf([, atom = '', sign, least = '1', most = least]: RegExpMatchArray): Piece {
  const min = atom === '*' || sign === '?' ? 0 : Number(least);
  const max = atom === '*' || sign === '+' || most === '' ? Number.POSITIVE_INFINITY : Number(most);
  return { test: characterTest(atom), min, max };
}

/**
 * The pattern of SHOW … LIKE, ignoring case: `*` for any text, alternatives with `|`, and a regular expression's
 * classes and repetitions. No pattern matches all.
 */
export function showPattern(pattern: string | undefined): (name: string) => boolean {
  if (pattern === undefined) return () => true;
  const alternatives = pattern
    .trim()
    .split('|')
    .map((alternative) => [...alternative.replace(/^\^|(?<!\\)\$$/g, '').matchAll(PIECE)].map(pieceOf));
  return (name) => alternatives.some((pieces) => matchesPieces(pieces, name.toLowerCase()));
}
