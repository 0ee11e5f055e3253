import { type Token, tokenize } from './lexer.js';

export interface Script {
  /** Each ended by a semicolon, which is left out, as are the comments before it. */
  readonly statements: string[];
  /** What follows the last semicolon; empty when that is only space and comments. */
  readonly rest: string;
}

const INNER_ENDS = new Set(['IF', 'CASE', 'WHILE', 'REPEAT', 'LOOP', 'FOR']);
const BEFORE_OPERAND = new Set(['SELECT', 'AS', 'BY', 'WHERE', 'AND', 'OR', '.', ',', '=']);

/** How a token changes the number of open BEGIN … END blocks. Either word may also be a column. */
function blockChange(tokens: readonly Token[], index: number): number {
  const [before = '', key, after = ''] = [index - 1, index, index + 1].map((i) => tokens[i]?.key);
  if (key === 'END') return [';', 'BEGIN', 'ATOMIC'].includes(before) && !INNER_ENDS.has(after) ? -1 : 0;
  return key === 'BEGIN' && after !== ';' && after !== 'TRANSACTION' && !BEFORE_OPERAND.has(before) ? 1 : 0;
}

/** Cuts at the semicolons outside quotes, comments and blocks. An interactive shell keeps `rest` and waits for more. */
export function splitScript(text: string): Script {
  const statements: string[] = [];
  let start: number | undefined;
  let end = 0;
  let depth = 0;
  const tokens = tokenize(text);
  for (const [index, token] of tokens.entries()) {
    if (depth > 0 || start === undefined) depth = Math.max(0, depth + blockChange(tokens, index));
    if (token.key === ';' && depth === 0) {
      if (start !== undefined) statements.push(text.slice(start, end));
      start = undefined;
    } else if (token.kind !== 'end') {
      start ??= token.start;
      end = token.end;
    }
  }
  return { statements, rest: start === undefined ? '' : text.slice(start) };
}

/** The statements of a whole script, whose last needs no semicolon. */
export function splitStatements(text: string): string[] {
  const { statements, rest } = splitScript(text);
  return rest ? [...statements, rest.trimEnd()] : statements;
}
