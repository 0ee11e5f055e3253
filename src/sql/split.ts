import { tokenize } from './lexer.js';

export interface Script {
  /** Each ended by a semicolon, which is left out, as are the comments before it. */
  readonly statements: string[];
  /** What follows the last semicolon; empty when that is only space and comments. */
  readonly rest: string;
}

/** Cuts at the semicolons outside quotes and comments. An interactive shell keeps `rest` and waits for more. */
export function splitScript(text: string): Script {
  const statements: string[] = [];
  let start: number | undefined;
  let end = 0;
  for (const token of tokenize(text)) {
    if (token.key === ';') {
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
