// EXECUTE IMMEDIATE. As in Spark, arguments go in as literals before parsing, so a marker may stand wherever one can.
import { hasAggregate, hasWindow, isVolatile } from '../../plan/traverse.js';
import type { Expression } from '../../sql/ast/expression.js';
import type { Statement } from '../../sql/ast/statement.js';
import { hasSubquery } from '../../sql/ast/walk.js';
import { literalText } from '../../sql/literal-text.js';
import { findMarkers } from '../../sql/markers.js';
import { parserOptions, parseStatement } from '../../sql/parser/index.js';
import type { Result } from '../../types/batch.js';
import type { DataType } from '../../types/data-type.js';
import { SkepError } from '../../types/errors.js';
import { typeSql } from '../../types/type-names.js';
import type { Value } from '../../types/value.js';
import { analyzeWith } from '../analysis.js';
import { checkSize, parseInSession } from '../parse.js';
import { computeValue } from '../query.js';
import { emptyResult } from '../result.js';
import type { StatementContext } from '../session.js';
import { substitute } from '../set/substitute.js';
import { assign, findTargets } from './variables.js';

type ExecuteImmediate = Extract<Statement, { kind: 'executeImmediate' }>;

const MAX_NESTING = 32;

/** How many EXECUTE IMMEDIATE statements are around the one that has this context. */
const nesting = new WeakMap<StatementContext, number>();

async function compute(expression: Expression, context: StatementContext): Promise<{ value: Value; type: DataType }> {
  const expr = await analyzeWith(context, (analyzer) => analyzer.expression(expression));
  if (hasSubquery(expression) || isVolatile(expr) || hasAggregate(expr) || hasWindow(expr)) {
    const detail = `EXECUTE IMMEDIATE takes constants and variables: put "${expr.text}" in a variable first.`;
    throw new SkepError('UNSUPPORTED_EXPR_FOR_PARAMETER', detail);
  }
  return { value: await computeValue(expr, context), type: expr.type };
}

async function statementText(expression: Expression, context: StatementContext): Promise<string> {
  const { value, type } = await compute(expression, context);
  if (type.kind !== 'string') {
    const detail = `EXECUTE IMMEDIATE needs a string, not ${typeSql(type)}.`;
    throw new SkepError('INVALID_EXPR_TYPE_FOR_QUERY_EXECUTE_IMMEDIATE', detail);
  }
  if (typeof value === 'string') return substitute(value, context);
  throw new SkepError('NULL_QUERY_STRING_EXECUTE_IMMEDIATE', 'The statement given to EXECUTE IMMEDIATE is NULL.');
}

async function bound(text: string, args: ExecuteImmediate['args'], context: StatementContext): Promise<string> {
  const options = parserOptions(context.session.settings);
  const literals: string[] = [];
  for (const argument of args) {
    const { value, type } = await compute(argument.value, context);
    literals.push(literalText(value, type, options));
  }
  const markers = findMarkers(text);
  const named = markers.filter(({ name }) => name !== undefined).length;
  if (named > 0 && named < markers.length) {
    throw new SkepError('INVALID_QUERY_MIXED_QUERY_PARAMETERS', 'A statement has named parameters or ?, not both.');
  }
  if (named > 0 && args.some(({ name }) => name === undefined)) {
    throw new SkepError('ALL_PARAMETERS_MUST_BE_NAMED', 'With named parameters, every argument needs AS and a name.');
  }
  let result = '';
  let done = 0;
  for (const [position, { name, start, end }] of markers.entries()) {
    const literal = literals[name === undefined ? position : args.findIndex((argument) => argument.name === name)];
    if (literal === undefined) continue;
    // The spaces keep `-?` from becoming a comment.
    result += `${text.slice(done, start)} ${literal} `;
    done = end;
    checkSize(result.length, context);
  }
  return result + text.slice(done);
}

export async function executeImmediate(
  { text, args, into }: ExecuteImmediate,
  context: StatementContext,
  run: (statement: Statement, context: StatementContext, text: string) => Promise<Result>,
): Promise<Result> {
  const depth = (nesting.get(context) ?? 0) + 1;
  if (depth > MAX_NESTING) {
    throw new SkepError('FAILED_TO_PARSE_TOO_COMPLEX', `EXECUTE IMMEDIATE is nested more than ${MAX_NESTING} deep.`);
  }
  const targets = findTargets(into, context);
  const inner = { ...context, parameters: undefined, locals: undefined };
  nesting.set(inner, depth);
  const sql = await bound(await statementText(text, context), args, context);
  const statement = await parseInSession(sql, inner, parseStatement);
  if (statement.kind === 'script') {
    throw new SkepError('SQL_SCRIPT_IN_EXECUTE_IMMEDIATE', 'EXECUTE IMMEDIATE cannot run BEGIN … END.');
  }
  if (targets.length === 0) return run(statement, inner, sql);
  if (statement.kind !== 'query') {
    throw new SkepError('INVALID_STATEMENT_FOR_EXECUTE_INTO', 'EXECUTE IMMEDIATE … INTO needs a query.');
  }
  await assign(targets, statement.query, inner);
  return emptyResult();
}
