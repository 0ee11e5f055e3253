import { maxStatementSize } from '../config/settings/language.js';
import { isVolatile } from '../plan/traverse.js';
import type { Expression } from '../sql/ast/expression.js';
import { hasSubquery } from '../sql/ast/walk.js';
import { type ParserOptions, parserOptions } from '../sql/parser/index.js';
import { SkepError } from '../types/errors.js';
import { typeSql } from '../types/type-names.js';
import { analyzeWith } from './analysis.js';
import { computeValue } from './query.js';
import type { StatementContext } from './session.js';

/** Leaves the parser, which cannot wait, to have the argument of an IDENTIFIER() computed. */
class PendingName {
  constructor(readonly argument: Expression) {}
}

async function computeName(argument: Expression, context: StatementContext): Promise<string> {
  const refusal = (reason: string, detail: string): SkepError =>
    new SkepError(`NOT_A_CONSTANT_STRING.${reason}`, `IDENTIFIER needs a constant string, and its argument ${detail}.`);
  if (hasSubquery(argument)) throw refusal('NOT_CONSTANT', 'has a subquery');
  const expr = await analyzeWith(context, (analyzer) => analyzer.expression(argument));
  if (isVolatile(expr)) throw refusal('NOT_CONSTANT', 'may change');
  if (expr.type.kind !== 'string') throw refusal('WRONG_TYPE', `is ${typeSql(expr.type)}`);
  const name = await computeValue(expr, context);
  if (typeof name !== 'string') throw refusal('NULL', 'is NULL');
  return name;
}

export function checkSize(length: number, { session }: StatementContext): void {
  const limit = session.settings.get(maxStatementSize);
  if (length <= limit) return;
  throw new SkepError('STATEMENT_TOO_LARGE', `The statement has over ${limit} characters (${maxStatementSize.key}).`, {
    sqlState: '54000',
  });
}

/** Parses under the session's settings. */
export async function parseInSession<T>(
  sql: string,
  context: StatementContext,
  parse: (text: string, options: ParserOptions) => T,
): Promise<T> {
  checkSize(sql.length, context);
  const names = new Map<number | undefined, string>();
  const identifier = (argument: Expression): string => {
    const name = names.get(argument.at);
    if (name === undefined) throw new PendingName(argument);
    return name;
  };
  for (;;) {
    try {
      return parse(sql, { ...parserOptions(context.session.settings), identifier });
    } catch (error) {
      if (!(error instanceof PendingName)) throw error;
      context.signal.throwIfAborted();
      names.set(error.argument.at, await computeName(error.argument, context));
    }
  }
}
