const ANY_RUN = Symbol('any run');
const ANY_ONE = Symbol('any one');
type Piece = string | typeof ANY_RUN | typeof ANY_ONE;

function alternativesOf(pattern: string): Piece[][] {
  const alternatives: Piece[][] = [[]];
  for (const [token, escaped] of pattern.toLowerCase().matchAll(/\\(.)|\.\*|./gsu)) {
    if (token === '|') alternatives.push([]);
    else if (token === '%' || token === '*' || token === '.*') alternatives.at(-1)?.push(ANY_RUN);
    else alternatives.at(-1)?.push(token === '_' ? ANY_ONE : (escaped ?? token));
  }
  return alternatives;
}

/** Only the latest run is ever retried, so no pattern takes more than quadratic time. */
function matches(pieces: readonly Piece[], letters: readonly string[]): boolean {
  let [piece, letter, runPiece, runEnd] = [0, 0, -1, 0];
  while (letter < letters.length) {
    if (pieces[piece] === ANY_RUN) [runPiece, runEnd] = [piece++, letter];
    else if (pieces[piece] === ANY_ONE || pieces[piece] === letters[letter]) [piece, letter] = [piece + 1, letter + 1];
    else if (runPiece >= 0) [piece, letter] = [runPiece + 1, ++runEnd];
    else return false;
  }
  while (pieces[piece] === ANY_RUN) piece++;
  return piece === pieces.length;
}

/**
 * A name pattern of a metadata call, in any client's style: JDBC's `%`, `_` and backslash, Hive's `*` and `|`, or
 * impyla's `.*`. No pattern matches everything, and case is ignored.
 */
export function nameMatcher(pattern: string | undefined): (name: string) => boolean {
  if (!pattern || /^(%|\.?\*)$/.test(pattern)) return () => true;
  const alternatives = alternativesOf(pattern);
  return (name) => {
    const letters = [...name.toLowerCase()];
    return alternatives.some((pieces) => matches(pieces, letters));
  };
}
