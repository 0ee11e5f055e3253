import { literalText } from '../../functions/arguments.js';
import { castTo } from '../../functions/cast/index.js';
import { commonType } from '../../functions/coercion/index.js';
import type { Expr } from '../../plan/expr.js';
import { attribute, computed } from '../../plan/plan.js';
import { oneRow, project } from '../../plan/relational.js';
import { hasAggregate, hasExternal, hasSubquery, hasWindow, holds, isVolatile } from '../../plan/traverse.js';
import type { Expression } from '../../sql/ast/expression.js';
import type { DataType } from '../../types/data-type.js';
import { at, SkepError } from '../../types/errors.js';
import { typeSql } from '../../types/type-names.js';
import { bind, type Context, type Relation } from '../context.js';
import { noInput, relationOver } from '../relation.js';

const hasColumn = holds(({ kind }) => kind === 'column');

export function analyzeValues(written: readonly (readonly Expression[])[], context: Context): Relation {
  const scope = { context, input: noInput() };
  const rows = written.map((row) => row.map((cell) => checked(bind(cell, scope))));
  const doubtful = rows.flat().find(isUnreadText);
  if (doubtful) evaluate(doubtful, context);
  const width = at(rows, 0).length;
  const uneven = rows.findIndex((row) => row.length !== width);
  if (uneven >= 0) {
    throw new SkepError(
      'INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH',
      `Row ${uneven + 1} of VALUES has ${rows[uneven]?.length} value(s), but the first has ${width}.`,
    );
  }
  const output = Array.from({ length: width }, (_, i) => attribute(`col${i + 1}`, columnType(rows, i, context)));
  const cast = rows.map((row) => row.map((cell, i) => castTo(context.env, cell, at(output, i).type)));
  if (!cast.some((row) => row.some(hasExternal))) return relationOver({ kind: 'values', rows: cast, output });
  // User code runs as a stage, which needs an input to stream.
  const inputs = cast.map((row) =>
    project(
      oneRow(),
      row.map((cell) => computed(cell.text, cell)),
    ),
  );
  return relationOver({ kind: 'setOperation', operator: 'union', all: true, inputs, output });
}

/** Text that casts well has become a literal by now, bar a few rare forms. */
const isUnreadText = (cell: Expr): boolean =>
  cell.kind === 'apply' && cell.op === 'cast' && literalText(at(cell.args, 0)) !== undefined;

/** Spark computes VALUES as it analyzes them, and reports a failure in its own class. */
function evaluate(cell: Expr, { env }: Context): void {
  try {
    env.fold(cell);
  } catch (cause) {
    if (!(cause instanceof SkepError) || cause.errorClass !== 'CAST_INVALID_INPUT') throw cause;
    const detail = `VALUES cannot compute "${cell.text}". ${cause.detail}`;
    throw new SkepError('INVALID_INLINE_TABLE.FAILED_SQL_EXPRESSION_EVALUATION', detail, { cause });
  }
}

function checked(cell: Expr): Expr {
  if (cell.kind === 'literal') return cell;
  if (hasSubquery(cell)) {
    throw new SkepError(
      'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.SCALAR_SUBQUERY_IN_VALUES',
      'VALUES cannot hold a subquery.',
    );
  }
  if (hasAggregate(cell) || hasWindow(cell) || hasColumn(cell) || isVolatile(cell)) {
    throw new SkepError(
      'INVALID_INLINE_TABLE.CANNOT_EVALUATE_EXPRESSION_IN_INLINE_TABLE',
      `VALUES takes constants, not "${cell.text}".`,
    );
  }
  return cell;
}

function columnType(rows: readonly (readonly Expr[])[], index: number, { env }: Context): DataType {
  const types = new Map(rows.map((row) => at(row, index).type).map((type) => [typeSql(type), type]));
  const type = commonType(env, [...types.values()], { promoteStrings: false });
  if (type) return type;
  throw new SkepError(
    'INVALID_INLINE_TABLE.INCOMPATIBLE_TYPES_IN_INLINE_TABLE',
    `Column ${index + 1} of VALUES mixes ${[...types.keys()].join(', ')}.`,
  );
}
