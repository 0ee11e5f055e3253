// A statement on its way to an engine.
import type { Expression } from '../../sql/ast/expression.js';
import type { Statement } from '../../sql/ast/statement.js';
import { literalText, stringText } from '../../sql/literal-text.js';
import { findMarkers } from '../../sql/markers.js';
import { type ParserOptions, parserOptions, parseStatement } from '../../sql/parser/index.js';
import type { Result } from '../../types/batch.js';
import { SkepError, UnsupportedError } from '../../types/errors.js';
import { parseInSession } from '../parse.js';
import type { StatementContext } from '../session.js';

/** Spark may know syntax that Skep does not, so a statement that fails to parse is still a request. */
export type Request = { readonly text: string } & (
  | { readonly statement: Statement; readonly failure?: undefined }
  | { readonly statement?: undefined; readonly failure: SkepError }
);

export type Runner = (statement: Statement, context: StatementContext) => Promise<Result>;

export async function parseRequest(text: string, context: StatementContext): Promise<Request> {
  try {
    return { text, statement: await parseInSession(text, context, parseStatement) };
  } catch (failure) {
    if (failure instanceof SkepError && !context.signal.aborted) return { text, failure };
    throw failure;
  }
}

function argumentText(argument: Expression, options: ParserOptions): string {
  if (argument.kind === 'literal') return literalText(argument.value, argument.type, options);
  if (argument.kind === 'datetime') return `${argument.type} ${stringText(argument.text, options)}`;
  throw new UnsupportedError('parameters that are not literals on the Spark engine');
}

/** The text with the caller's parameters in it, as literals. */
export function boundText(text: string, { parameters, session }: StatementContext): string {
  if (!parameters?.size) return text;
  const options = parserOptions(session.settings);
  return findMarkers(text).reduceRight((bound, { name, start, end }, position) => {
    const argument = parameters.get(name ?? position);
    return argument ? `${bound.slice(0, start)} ${argumentText(argument, options)} ${bound.slice(end)}` : bound;
  }, text);
}
