// Brings the two operands of an operator to the types that it works on.
import type { Expr } from '../../plan/expr.js';
import { type DataType, DOUBLE, isFloating, isIntegral, sameType } from '../../types/data-type.js';
import { SkepError } from '../../types/errors.js';
import { typeSql } from '../../types/type-names.js';
import { type CastMode, castTo } from '../cast/index.js';
import { operandDecimal } from '../coercion/decimal.js';
import { accepts, expectedText, implicitCast, tightestType } from '../coercion/index.js';
import { MEETINGS, meet } from '../coercion/rules.js';
import type { Call, Env, Expected } from '../declaration.js';

export type Operands = readonly [left: Expr, right: Expr];

export const infix = (call: Call, left: string, right: string): string => `(${left} ${call.name} ${right})`;

export const castBoth = (env: Env, [left, right]: Operands, type: DataType | undefined, mode?: CastMode): Operands =>
  type ? [castTo(env, left, type, mode), castTo(env, right, type, mode)] : [left, right];

/** In ANSI mode a string follows the other operand; otherwise arithmetic reads it as a double. */
export function readStrings(env: Env, [left, right]: Operands, mode?: CastMode): Operands {
  if (env.ansi) {
    if ((left.type.kind === 'string') === (right.type.kind === 'string')) return [left, right];
    return castBoth(env, [left, right], meet(MEETINGS.ansi.wider, left.type, right.type), mode);
  }
  const read = (operand: Expr): Expr => (operand.type.kind === 'string' ? castTo(env, operand, DOUBLE) : operand);
  return [read(left), read(right)];
}

/** Beside a decimal, an integer is a decimal too; beside a float or a double, a decimal is a double. */
export function matchDecimals(env: Env, [left, right]: Operands): Operands {
  if (left.type.kind !== 'decimal' && right.type.kind !== 'decimal') return [left, right];
  if (isFloating(left.type) || isFloating(right.type)) return castBoth(env, [left, right], DOUBLE);
  const match = (operand: Expr): Expr =>
    isIntegral(operand.type) ? castTo(env, operand, operandDecimal(operand)) : operand;
  return [match(left), match(right)];
}

export function operandMismatch(operator: string, [left, right]: Operands, subclass: string, detail: string): never {
  throw new SkepError(
    `DATATYPE_MISMATCH.${subclass}`,
    `Cannot resolve "(${left.text} ${operator} ${right.text})": ${detail}`,
  );
}

export function differentTypes(operator: string, [left, right]: Operands): never {
  const detail = `its operands have incompatible types ("${typeSql(left.type)}" and "${typeSql(right.type)}").`;
  return operandMismatch(operator, [left, right], 'BINARY_OP_DIFF_TYPES', detail);
}

/** Both operands in their tightest common type, which must be an expected one. */
export function unify(env: Env, operator: string, operands: Operands, expected: Expected): Operands {
  const [left, right] = operands;
  const common = tightestType(env, left.type, right.type);
  const type = common?.kind === 'void' ? implicitCast(env, left, expected)?.type : common;
  if (type && accepts(expected, type)) return castBoth(env, operands, type);
  if (!sameType(left.type, right.type)) return differentTypes(operator, operands);
  const detail = `the operator takes ${expectedText(expected)}, not "${typeSql(left.type)}".`;
  return operandMismatch(operator, operands, 'BINARY_OP_WRONG_TYPE', detail);
}
