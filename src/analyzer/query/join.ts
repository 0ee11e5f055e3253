import type { Expr } from '../../plan/expr.js';
import { computed, type Join as JoinPlan, type Plan } from '../../plan/plan.js';
import { extend, filter, Prelude } from '../../plan/relational.js';
import {
  columnsOf,
  expressionsOf,
  hasSubquery,
  isVolatile,
  nodesOf,
  outerColumnsOf,
  rewriter,
} from '../../plan/traverse.js';
import type { Join } from '../../sql/ast/query.js';
import { BOOLEAN } from '../../types/data-type.js';
import { at, SkepError } from '../../types/errors.js';
import { condition, rowWise } from '../checks.js';
import { bind, type Column, type Context, folded, type Relation, relationOf } from '../context.js';
import { padForComparison } from '../expression/char-padding.js';
import { referenceTo } from '../names.js';
import { columnOf } from '../relation.js';
import { outerColumnsThrough } from './correlation.js';

export function joinPlan(type: JoinPlan['type'], left: Plan, right: Plan, test?: Expr, lateral?: boolean): Plan {
  const output = type === 'semi' || type === 'anti' ? left.output : [...left.output, ...right.output];
  return { kind: 'join', type, left, right, condition: test, lateral, output };
}

export const sideBySide = (left: Relation, right: Relation, plan: Plan): Relation => ({
  plan,
  columns: [...left.columns, ...right.columns],
  hidden: [...left.hidden, ...right.hidden],
});

export function analyzeJoin(join: Join, context: Context): Relation {
  const type = join.type === 'cross' ? 'inner' : join.type;
  const left = relationOf(join.left, context);
  if (join.lateral && (join.natural || (type !== 'inner' && type !== 'left'))) {
    const errorClass = join.natural ? 'INCOMPATIBLE_JOIN_TYPES' : 'INVALID_LATERAL_JOIN_TYPE';
    throw new SkepError(errorClass, 'A LATERAL join must be an INNER, CROSS or LEFT join, and not NATURAL.');
  }
  const right = relationOf(
    join.right,
    join.lateral ? { ...context, outer: { scope: { context, input: left }, read: new Map() } } : context,
  );
  const read = outerColumnsOf(right.plan);
  const lateral = read.size > 0 && left.plan.output.some(({ id }) => read.has(id));
  if (join.lateral && !hasOneRowAtMost(left.plan)) checkRepeatable(right.plan);
  if (join.natural || join.using) return joinUsing(type, left, right, join.using, lateral, context);

  const both = sideBySide(left, right, joinPlan('inner', left.plan, right.plan));
  const test =
    join.on &&
    condition(
      rowWise(bind(join.on, { context, input: both }), 'ON'),
      context.env,
      'JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE',
    );
  if (test && isVolatile(test)) {
    throw new SkepError(
      join.lateral
        ? 'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.LATERAL_JOIN_CONDITION_NON_DETERMINISTIC'
        : 'INVALID_NON_DETERMINISTIC_EXPRESSIONS',
      `A join's condition must be repeatable, and "${test.text}" is not.`,
    );
  }
  const plan =
    test && !lateral
      ? plainJoin(type, left.plan, right.plan, standardIn(test), context)
      : joinPlan(type, left.plan, right.plan, test, lateral);
  return { ...(type === 'semi' || type === 'anti' ? left : both), plan };
}

function hasOneRowAtMost(plan: Plan): boolean {
  if (plan.kind === 'values') return plan.rows.length <= 1;
  if (plan.kind === 'aggregate' && !plan.keys.length) return !plan.sets;
  if (plan.kind === 'limit' && plan.limit !== undefined && plan.limit <= 1) return true;
  return plan.kind !== 'generate' && plan.kind !== 'stage' && 'input' in plan && hasOneRowAtMost(plan.input);
}

/** The engine runs a lateral subquery once for equal outer rows, so they would share their random values. */
function checkRepeatable(subquery: Plan): void {
  if (![...nodesOf(subquery)].flatMap(expressionsOf).some(isVolatile)) return;
  throw new SkepError(
    'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.NON_DETERMINISTIC_LATERAL_SUBQUERIES',
    'A LATERAL subquery must be repeatable when the other side can have several rows.',
  );
}

/** In a join's condition, Spark gives an IN that reads neither side the standard's NULL. */
const standardIn = rewriter((expr) =>
  !hasSubquery(expr)
    ? expr
    : expr.kind === 'subquery' && !columnsOf(expr).size
      ? { ...expr, nullable: true }
      : undefined,
);

/** A join in a form that DuckDB takes, which is fussy about all but inner ones. */
function plainJoin(type: JoinPlan['type'], left: Plan, right: Plan, test: Expr, context: Context): Plan {
  const plan = joinPlan(type, left, right, test);
  if (type === 'inner') return plan;
  if (!context.outer || !outerColumnsOf(plan).size)
    return hasSubquery(test) ? withSubqueriesFirst(type, left, right, test) : plan;
  if (type === 'semi' || type === 'anti') {
    const matched: Expr = {
      kind: 'subquery',
      mode: 'exists',
      plan: filter(right, test),
      args: [],
      type: BOOLEAN,
      text: 'exists()',
    };
    return filter(left, type === 'semi' ? matched : context.env.call('not', matched));
  }
  const prelude = new Prelude(type === 'right' ? right : left);
  const local = outerColumnsThrough(prelude, [left, right])(test);
  return type === 'right'
    ? withSubqueriesFirst(type, left, prelude.plan, local)
    : withSubqueriesFirst(type, prelude.plan, right, local);
}

/** DuckDB takes no subquery in an outer join's condition, so each is computed on the side it reads. */
function withSubqueriesFirst(type: JoinPlan['type'], left: Plan, right: Plan, test: Expr): Plan {
  const [onLeft, onRight] = [new Prelude(left), new Prelude(right)];
  const rewritten = rewriter((expr) => {
    if (expr.kind !== 'subquery') return undefined;
    const read = columnsOf(expr);
    const reads = (side: Plan): boolean => side.output.some(({ id }) => read.has(id));
    if (!reads(right)) return onLeft.add(expr);
    if (!reads(left)) return onRight.add(expr);
    throw new SkepError(
      'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_EXPRESSION_IN_JOIN_CONDITION',
      `A subquery in this join's condition cannot read both sides: "${expr.text}".`,
    );
  })(test);
  return joinPlan(type, onLeft.plan, onRight.plan, rewritten);
}

function commonNames(left: Relation, right: Relation, context: Context): string[] {
  const names = new Set(right.columns.map(({ name }) => folded(name, context)));
  return left.columns.map(({ name }) => name).filter((name) => names.delete(folded(name, context)));
}

function joinUsing(
  type: JoinPlan['type'],
  left: Relation,
  right: Relation,
  using: readonly string[] | undefined,
  lateral: boolean,
  context: Context,
): Relation {
  const { env } = context;
  const names = using ?? commonNames(left, right, context);
  const keysOf = (side: Relation, label: string): Column[] =>
    names.map((name) => {
      // As in Spark, the first of several columns of one name is taken.
      const column = side.columns.find((each) => folded(each.name, context) === folded(name, context));
      if (column) return column;
      const known = side.columns.map((each) => `\`${each.name}\``).join(', ');
      throw new SkepError(
        'UNRESOLVED_USING_COLUMN_FOR_JOIN',
        `The ${label} side of the join has no column \`${name}\`; it has ${known}.`,
      );
    });
  const [leftKeys, rightKeys] = [keysOf(left, 'left'), keysOf(right, 'right')];
  const pairs = leftKeys.map((key, i) => [referenceTo(key), referenceTo(at(rightKeys, i))]);
  const test = allOf(
    pairs.map((pair) => env.call('=', ...padForComparison('=', pair, env))),
    context,
  );
  const plan =
    test && !lateral
      ? plainJoin(type, left.plan, right.plan, test, context)
      : joinPlan(type, left.plan, right.plan, test, lateral);

  const rest = (side: Relation, keys: readonly Column[]): Column[] =>
    side.columns.filter((column) => !keys.includes(column));
  if (type === 'semi' || type === 'anti')
    return { plan, columns: [...leftKeys, ...rest(left, leftKeys)], hidden: left.hidden };
  const merged =
    type === 'full' ? pairs.map((pair, i) => computed(at(leftKeys, i).name, env.call('coalesce', ...pair))) : [];
  const shown = type === 'full' ? merged.map((column) => columnOf(column)) : type === 'right' ? rightKeys : leftKeys;
  return {
    plan: extend(plan, merged),
    columns: [...shown, ...rest(left, leftKeys), ...rest(right, rightKeys)],
    hidden: [...leftKeys, ...rightKeys, ...left.hidden, ...right.hidden],
  };
}

export const allOf = (tests: readonly Expr[], { env }: Context): Expr | undefined =>
  tests.length > 1 ? env.call('and', ...tests) : tests[0];
