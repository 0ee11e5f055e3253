// How collection functions type their arguments.
import type { Expr } from '../../plan/expr.js';
import { arrayOf, containsType, type DataType, isOrderable, type MapType, VOID } from '../../types/data-type.js';
import { at } from '../../types/errors.js';
import { typeSql } from '../../types/type-names.js';
import { wrongType } from '../arguments.js';
import { castTo } from '../cast/index.js';
import { commonType, tightestType } from '../coercion/index.js';
import type { Call, Env } from '../declaration.js';

export const elementOf = ({ type }: Expr): DataType => (type.kind === 'array' ? type.element : VOID);

export function arrayArgument(call: Call, index: number): Expr {
  const arg = at(call.args, index);
  return arg.type.kind === 'array' ? arg : wrongType(call, index, 'an array');
}

export function mapArgument(call: Call, index: number): MapType {
  const { type } = at(call.args, index);
  return type.kind === 'map' ? type : wrongType(call, index, 'a map');
}

export const mapTypeOf = ({ type }: Expr): MapType =>
  type.kind === 'map' ? type : { kind: 'map', key: VOID, value: VOID };

const typeList = (args: readonly Expr[]): string => args.map((arg) => `"${typeSql(arg.type)}"`).join(', ');

/** Casts values to their common type. */
export function unify(call: Call, values: readonly Expr[]): { type: DataType; args: Expr[] } {
  const type =
    commonType(
      call,
      values.map((value) => value.type),
    ) ?? call.mismatch('DATA_DIFF_TYPES', `The types ${typeList(values)} have no common type.`);
  return { type, args: values.map((value) => castTo(call, value, type)) };
}

/** Spark matches an element to its collection by the rules of non-ANSI mode, whatever the mode is. */
const withoutAnsi = (env: Env): Env => ({ ...env, ansi: false });

export type Widening = (env: Env, a: DataType, b: DataType) => DataType | undefined;

export const tightest: Widening = (env, a, b) => tightestType(withoutAnsi(env), a, b);

export const wider: Widening = (env, a, b) => commonType(withoutAnsi(env), [a, b], { promoteStrings: false });

/** An array and a value, cast so that the value could be an element. */
export function withElement(call: Call, array: Expr, value: Expr, widen: Widening = tightest): [Expr, Expr] {
  if (array.type.kind !== 'array') wrongType(call, 0, 'an array');
  const element =
    widen(call, elementOf(array), value.type) ??
    call.mismatch('ARRAY_FUNCTION_DIFF_TYPES', `The array and the value do not match: ${typeList([array, value])}.`);
  return [castTo(call, array, arrayOf(element)), castTo(call, value, element)];
}

/** Two arrays, cast to one type whose elements can be compared. */
export function alike(call: Call, a: Expr, b: Expr): [Expr, Expr] {
  const element =
    (a.type.kind === 'array' && b.type.kind === 'array' ? tightest(call, elementOf(a), elementOf(b)) : undefined) ??
    call.mismatch('BINARY_ARRAY_DIFF_TYPES', `It takes two arrays of one type, not ${typeList([a, b])}.`);
  checkOrderable(call, element);
  return [castTo(call, a, arrayOf(element)), castTo(call, b, arrayOf(element))];
}

export function checkOrderable(call: Call, type: DataType): void {
  if (!isOrderable(type)) call.mismatch('INVALID_ORDERING_TYPE', `Values of "${typeSql(type)}" cannot be compared.`);
}

export function checkKey(call: Call, type: DataType): void {
  if (containsType(type, ({ kind }) => kind === 'map' || kind === 'variant')) {
    call.mismatch('INVALID_MAP_KEY_TYPE', `The key of a map cannot be "${typeSql(type)}".`);
  }
}
