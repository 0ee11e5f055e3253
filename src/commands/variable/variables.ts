import { rowWise } from '../../analyzer/checks.js';
import { frameOf, isSessionQualifier } from '../../analyzer/expression/variable.js';
import type { SessionVariable } from '../../analyzer/host.js';
import { explicitCast } from '../../functions/cast/index.js';
import { reference } from '../../plan/build.js';
import type { Expr } from '../../plan/expr.js';
import { computed } from '../../plan/plan.js';
import { project } from '../../plan/relational.js';
import type { Expression, Name } from '../../sql/ast/expression.js';
import type { Query } from '../../sql/ast/query.js';
import type { VariableStatement } from '../../sql/ast/statement.js';
import { hasSubquery, isDefaultMarker, nodesIn } from '../../sql/ast/walk.js';
import { repeatedName } from '../../sql/parser/names.js';
import type { Result } from '../../types/batch.js';
import { type DataType, INT, VOID, withoutBounds } from '../../types/data-type.js';
import { at, SkepError } from '../../types/errors.js';
import { quoteName, quoteParts } from '../../types/type-names.js';
import { analyzeWith, envOf } from '../analysis.js';
import { collectPlan, computeValue } from '../query.js';
import { emptyResult } from '../result.js';
import type { StatementContext } from '../session.js';

type Statement<K> = Extract<VariableStatement, { kind: K }>;

interface Target extends SessionVariable {
  readonly key: string;
  /** The session's variables, or a block's. */
  readonly home: Map<string, SessionVariable>;
}

const NULL: Expression = { kind: 'literal', value: null, type: VOID };

const unresolved = (name: Name): SkepError =>
  new SkepError('UNRESOLVED_VARIABLE', `No variable ${quoteParts(name)} is declared in system.session.`);

function keyOf(name: Name): string {
  if (!isSessionQualifier(name.slice(0, -1))) throw unresolved(name);
  return at(name, name.length - 1).toLowerCase();
}

/** A variable takes a value as ANSI mode casts it, whatever the session's mode. */
const converted = (value: Expr, type: DataType, context: StatementContext): Expr =>
  explicitCast({ ...envOf(context), ansi: true }, value, type, false);

async function declare(statement: Statement<'declareVariables'>, context: StatementContext): Promise<void> {
  const frame = context.locals?.[0];
  if (frame && (statement.replace || statement.names.some((name) => name.length > 1))) {
    throw new SkepError(
      `INVALID_VARIABLE_DECLARATION.${statement.replace ? 'REPLACE' : 'QUALIFIED'}_LOCAL_VARIABLE`,
      'A variable of a script is declared by its bare name, and without OR REPLACE.',
    );
  }
  const { variables } = frame ?? context.session;
  const keys = statement.names.map(keyOf);
  const repeated = repeatedName(keys);
  if (repeated !== undefined) {
    throw new SkepError(
      'DUPLICATE_VARIABLE_NAME_INSIDE_DECLARE',
      `The variable ${quoteName(repeated)} is listed twice.`,
    );
  }
  const initial = statement.default ?? NULL;
  if (hasSubquery(initial)) {
    throw new SkepError(
      'INVALID_DEFAULT_VALUE.SUBQUERY_EXPRESSION',
      'The default of a variable cannot have a subquery.',
    );
  }
  const expr = await analyzeWith(context, (analyzer) => rowWise(analyzer.expression(initial), 'DECLARE'));
  const type = withoutBounds(statement.type ?? expr.type);
  const value = await computeValue(converted(expr, type, context), context);
  const taken = statement.replace ? undefined : keys.find((key) => variables.has(key));
  if (taken !== undefined) {
    throw new SkepError('VARIABLE_ALREADY_EXISTS', `The variable ${quoteName(taken)} exists: use DECLARE OR REPLACE.`);
  }
  for (const key of keys) variables.set(key, { type, value, default: statement.default });
}

function drop({ name, ifExists }: Statement<'dropVariable'>, { session }: StatementContext): void {
  if (session.variables.delete(keyOf(name)) || ifExists) return;
  throw new SkepError('VARIABLE_NOT_FOUND', `No variable ${quoteParts(name)} is declared.`);
}

export function findTargets(names: readonly Name[], { session, locals }: StatementContext): Target[] {
  const targets = names.map((name) => {
    const frame = frameOf(name, locals);
    const key = keyOf(frame ? name.slice(-1) : name);
    const home = (frame ?? session).variables;
    const variable = home.get(key);
    if (!variable) throw unresolved(name);
    return { ...variable, key, home };
  });
  const repeated = targets.find((a, i) => targets.slice(0, i).some((b) => a.key === b.key && a.home === b.home));
  if (!repeated) return targets;
  throw new SkepError('DUPLICATE_ASSIGNMENTS', `The variable ${quoteName(repeated.key)} is assigned twice.`);
}

/** Puts each variable's default in the place of a DEFAULT that stands alone in the outermost select list or row. */
function withDefaults(query: Query, targets: readonly Target[]): Query {
  const filled = (value: Expression, i: number): Expression => {
    if (isDefaultMarker(value)) return targets[i]?.default ?? NULL;
    if (hasSubquery(value) || ![...nodesIn(value)].some(isDefaultMarker)) return value;
    throw new SkepError('DEFAULT_PLACEMENT_INVALID', 'DEFAULT cannot be part of an expression.');
  };
  switch (query.kind) {
    case 'select':
      return { ...query, items: query.items.map((item, i) => ({ ...item, value: filled(item.value, i) })) };
    case 'values':
      return { ...query, rows: query.rows.map((row) => row.map(filled)) };
    case 'with':
      return { ...query, body: withDefaults(query.body, targets) };
    case 'ordered':
    case 'alias':
      return { ...query, input: withDefaults(query.input, targets) };
    default:
      return query;
  }
}

/** Gives the variables the query's one row, or NULLs if it has none. */
export async function assign(targets: readonly Target[], query: Query, context: StatementContext): Promise<void> {
  const twoRows: Query = { kind: 'ordered', input: query, limit: { kind: 'literal', value: 2, type: INT } };
  const plan = await analyzeWith(context, (analyzer) => analyzer.query(twoRows));
  if (plan.output.length !== targets.length) {
    const detail = `${targets.length} variable(s) cannot take ${plan.output.length} value(s).`;
    throw new SkepError('ASSIGNMENT_ARITY_MISMATCH', detail);
  }
  const values = targets.map(({ key, type }, i) =>
    computed(key, converted(reference(at(plan.output, i)), type, context)),
  );
  const [row, extra] = await collectPlan(project(plan, values), context);
  if (extra) throw new SkepError('ROW_SUBQUERY_TOO_MANY_ROWS', 'The query that sets the variables gives several rows.');
  for (const [i, { key, home, ...variable }] of targets.entries()) {
    home.set(key, { ...variable, value: row?.[i] ?? null });
  }
}

function set({ names, source }: Statement<'setVariables'>, context: StatementContext): Promise<void> {
  const targets = findTargets(names, context);
  const query: Query =
    'query' in source
      ? source.query
      : { kind: 'select', items: source.values.map((value) => ({ value, aliases: [] })) };
  return assign(targets, withDefaults(query, targets), context);
}

export async function executeVariableStatement(
  statement: Exclude<VariableStatement, { kind: 'executeImmediate' }>,
  context: StatementContext,
): Promise<Result> {
  if (statement.kind === 'declareVariables') await declare(statement, context);
  else if (statement.kind === 'setVariables') await set(statement, context);
  else drop(statement, context);
  return emptyResult();
}
