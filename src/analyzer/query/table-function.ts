// Functions in FROM and LATERAL VIEW.
import { implicitCast } from '../../functions/coercion/index.js';
import { checkArity } from '../../functions/signature.js';
import { attribute, type Plan } from '../../plan/plan.js';
import type { Call } from '../../sql/ast/expression.js';
import type { LateralView } from '../../sql/ast/query.js';
import { valueSql } from '../../sql/duckdb.js';
import { BIGINT } from '../../types/data-type.js';
import { SkepError } from '../../types/errors.js';
import { typeSql } from '../../types/type-names.js';
import { rowWise } from '../checks.js';
import { bind, type Context, type Relation, relationOf, type Scope } from '../context.js';
import { findFunction } from '../expression/find-function.js';
import { bindGenerator, generate, withAliases } from '../expression/generator.js';
import { callTable } from '../expression/sql-function.js';
import { columnOf, noInput, relationOver } from '../relation.js';
import { collationTable } from './collations.js';
import { keywordTable } from './keywords.js';

export function analyzeTableFunction(call: Call, context: Context): Relation {
  const scope = { context, input: noInput() };
  const name = call.name.join('.').toLowerCase();
  if (name === 'range') return relationOver(range(call, scope));
  if (name === 'sql_keywords' || name === 'collations') {
    checkArity(name, { min: 0, max: 0 }, call.args.length);
    return relationOver(name === 'collations' ? collationTable() : keywordTable(context));
  }
  const found = findFunction(call.name, context, 'UNRESOLVABLE_TABLE_VALUED_FUNCTION');
  if (found.kind === 'sql') return callTable(found, found.label, call, scope);
  const generator = bindGenerator(found, call, scope);
  if (!generator) throw new SkepError('NOT_A_TABLE_FUNCTION', `\`${found.label}\` returns a value, not a table.`);
  rowWise(generator.rows, 'FROM');
  return relationOver(generate(scope.input.plan, generator));
}

function range(call: Call, scope: Scope): Plan {
  const { env } = scope.context;
  if (call.namedArgs?.length)
    throw new SkepError('NAMED_PARAMETERS_NOT_SUPPORTED', '`range` takes no named arguments.');
  checkArity('range', { min: 1, max: 4 }, call.args.length);
  const numbers = call.args.map((arg, i) => {
    const written = bind(arg, scope);
    const cast = implicitCast(env, written, BIGINT);
    const value = cast && env.fold(cast);
    if (typeof value === 'bigint') return value;
    if (cast && value === undefined)
      throw new SkepError('NON_FOLDABLE_ARGUMENT', `Argument ${i + 1} of \`range\` must be a constant.`);
    throw new SkepError(
      'UNEXPECTED_INPUT_TYPE',
      `Argument ${i + 1} of \`range\` must be "BIGINT", but "${written.text}" is "${typeSql(written.type)}".`,
    );
  });
  const bounds = numbers.length === 1 ? [0n, ...numbers] : numbers.slice(0, 3);
  if (bounds[2] === 0n) throw new SkepError('FAILED_FUNCTION_CALL', 'The step of `range` cannot be 0.');
  const sql = `SELECT * FROM range(${bounds.map((bound) => valueSql(bound, BIGINT)).join(', ')})`;
  return { kind: 'native', sql, label: `Range (${bounds.join(', ')})`, output: [attribute('id', BIGINT)] };
}

export function analyzeLateralView(
  { input: from, call, outer, name, columns }: LateralView,
  context: Context,
): Relation {
  const input = from ? relationOf(from, context) : noInput();
  const found = findFunction(call.name, context);
  const generator = bindGenerator(found, call, { context, input }, outer);
  if (!generator)
    throw new SkepError(
      'UNSUPPORTED_GENERATOR.NOT_GENERATOR',
      `LATERAL VIEW needs a generator, and \`${found.label}\` is none.`,
    );
  rowWise(generator.rows, 'LATERAL VIEW');
  const named = withAliases(generator, columns);
  const added = named.columns.map((column) => columnOf(column, name === undefined ? [] : [name]));
  return { ...input, plan: generate(input.plan, named), columns: [...input.columns, ...added] };
}
