import { castTo } from '../../functions/cast/index.js';
import { commonType } from '../../functions/coercion/index.js';
import { withoutNegativeZero } from '../../functions/collection/canonical.js';
import { attribute, computed, type Plan } from '../../plan/plan.js';
import { project } from '../../plan/relational.js';
import type { Query, SetOperation } from '../../sql/ast/query.js';
import { type DataType, sameType, withoutBounds } from '../../types/data-type.js';
import { at, SkepError } from '../../types/errors.js';
import { typeSql } from '../../types/type-names.js';
import { checkComparableRows } from '../checks.js';
import { type Context, type Relation, relationOf } from '../context.js';
import { referenceTo } from '../names.js';
import { relationOver } from '../relation.js';
import { collatedSetOperation } from './collated.js';

export const castColumns = (
  { plan, columns }: Relation,
  types: readonly DataType[],
  { env }: Context,
  compared = false,
): Plan =>
  project(
    plan,
    columns.map((column, i) => {
      const value = castTo(env, referenceTo(column), at(types, i));
      return computed(column.name, compared ? withoutNegativeZero(value) : value);
    }),
  );

export function checkWidth(operator: string, first: Relation, other: Relation): void {
  if (other.columns.length === first.columns.length) return;
  throw new SkepError(
    'NUM_COLUMNS_MISMATCH',
    `${operator.toUpperCase()} needs the same number of columns on each side, but has ${first.columns.length} and ${other.columns.length}.`,
  );
}

export function analyzeSetOperation(operation: SetOperation, context: Context): Relation {
  // A long chain of unions is one node, built without recursion.
  const { operator, all } = operation;
  const operands: Query[] = [operation.right];
  let first = operation.left;
  while (operator === 'union' && first.kind === 'setOperation' && first.operator === operator && first.all === all) {
    operands.push(first.right);
    first = first.left;
  }
  const head = relationOf(first, context);
  let inputs = [head];
  let types = head.columns.map((column) => withoutBounds(column.attribute.type));
  // A column of the first query that is not cast keeps its comment and its table's name.
  const isKept = (i: number): boolean => sameType(at(head.columns, i).attribute.type, at(types, i));
  const combined = (): Relation => {
    const output = head.columns.map(({ name, attribute: { comment } }, i) => ({
      ...attribute(name, at(types, i)),
      comment: isKept(i) ? comment : undefined,
    }));
    const compared = !all || operator !== 'union';
    if (compared) checkComparableRows(output);
    return relationOver(
      collatedSetOperation({
        kind: 'setOperation',
        operator,
        all,
        inputs: inputs.map((input) => castColumns(input, types, context, compared)),
        output,
      }),
    );
  };

  for (const operand of operands.reverse()) {
    const next = relationOf(operand, context);
    checkWidth(operator, head, next);
    const wider = types.map((type, i) => widen(operator, i, type, at(next.columns, i).attribute.type, context));
    // Spark widens pair by pair, and a value cast twice can differ from one cast once.
    if (inputs.length > 1 && wider.some((type, i) => typeSql(type) !== typeSql(at(types, i)))) inputs = [combined()];
    inputs.push(next);
    types = wider;
  }
  const result = combined();
  const origins = new Map<number, number>();
  return {
    ...result,
    columns: result.columns.map((column, i) => {
      const { generated, origin, qualifier } = at(head.columns, i);
      // A column that the first query lists twice is still one column by name.
      if (!origins.has(origin)) origins.set(origin, column.origin);
      return {
        ...column,
        generated,
        qualifier: isKept(i) ? qualifier : [],
        origin: origins.get(origin) ?? column.origin,
      };
    }),
  };
}

function widen(operator: string, index: number, left: DataType, right: DataType, { env }: Context): DataType {
  const type = commonType(env, [left, right]);
  if (type) return withoutBounds(type);
  throw new SkepError(
    'INCOMPATIBLE_COLUMN_TYPE',
    `${operator.toUpperCase()} cannot combine "${typeSql(left)}" and "${typeSql(right)}" in column ${index + 1}.`,
  );
}
