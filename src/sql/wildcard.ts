/** One character's test, or `run` for any number of characters. */
export type Piece = 'run' | ((letter: string) => boolean);

/** Only the latest run is ever retried, so no pattern takes more than quadratic time. */
export function matchesPieces(pieces: readonly Piece[], text: string): boolean {
  const letters = [...text];
  let [next, letter, lastRun, runEnd] = [0, 0, -1, 0];
  while (letter < letters.length) {
    const piece = pieces[next];
    if (piece === 'run') [lastRun, runEnd] = [next++, letter];
    else if (piece?.(letters[letter] ?? '')) [next, letter] = [next + 1, letter + 1];
    else if (lastRun >= 0) [next, letter] = [lastRun + 1, ++runEnd];
    else return false;
  }
  return pieces.slice(next).every((piece) => piece === 'run');
}

function characterClass(token: string): Piece {
  const negated = token.startsWith('[^');
  const ranges = [...token.slice(negated ? 2 : 1, -1).matchAll(/(.)(?:-(.))?/gsu)];
  return (letter) => negated !== ranges.some(([, from = '', to = from]) => letter >= from && letter <= to);
}

function pieceOf(token: string): Piece {
  if (token === '*') return 'run';
  if (token === '.') return () => true;
  if (token.length > 2 && token.startsWith('[')) return characterClass(token);
  return (letter) => letter === token.replace(/^\\(?=.)/, '');
}

/** The pattern of SHOW … LIKE: `*`, `.`, `[a-z]` and alternatives with `|`, ignoring case. No pattern matches all. */
export function showPattern(pattern: string | undefined): (name: string) => boolean {
  if (pattern === undefined) return () => true;
  const alternatives = pattern
    .trim()
    .toLowerCase()
    .split('|')
    .map((alternative) => (alternative.match(/\[[^[\]]+\]|\\.|./gsu) ?? []).map(pieceOf));
  return (name) => alternatives.some((pieces) => matchesPieces(pieces, name.toLowerCase()));
}
