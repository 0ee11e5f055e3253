// The casts that Spark inserts by itself. The rules are in rules.ts.

import { timestampType } from '../../config/settings/sql.js';
import type { Expr } from '../../plan/expr.js';
import { collationsDiffer } from '../../types/collation.js';
import {
  arrayOf,
  DAY_TIME,
  type DataType,
  DOUBLE,
  INT,
  isDatetime,
  isNumeric,
  mapOf,
  sameType,
  structOf,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  VOID,
  withoutBounds,
  YEAR_MONTH,
} from '../../types/data-type.js';
import { typeSql } from '../../types/type-names.js';
import { castTo } from '../cast/index.js';
import type { Env, Expected, TypeClass } from '../declaration.js';
import { asDecimal, DEFAULT_DECIMAL } from './decimal.js';
import { canPass, isOf, MEETINGS, meet } from './rules.js';

/** Each class of types: its name in messages, and the member that a NULL becomes. */
const CLASSES: Record<TypeClass, readonly [text: string, usual: DataType]> = {
  any: ['ANY', VOID],
  numeric: ['NUMERIC', DOUBLE],
  integral: ['INTEGRAL', INT],
  decimal: ['DECIMAL', DEFAULT_DECIMAL],
  anyTimestamp: ['(TIMESTAMP OR TIMESTAMP WITHOUT TIME ZONE)', TIMESTAMP],
  yearMonth: ['INTERVAL YEAR TO MONTH', YEAR_MONTH],
  dayTime: ['INTERVAL DAY TO SECOND', DAY_TIME],
  array: ['ARRAY', arrayOf(VOID)],
  map: ['MAP', mapOf(VOID, VOID)],
  struct: ['STRUCT', structOf([])],
};

type Choice = DataType | TypeClass;

const choicesOf = (expected: Expected): readonly Choice[] =>
  Array.isArray(expected) ? expected : [expected as Choice];

export const meetingsOf = (env: Env): typeof MEETINGS.ansi => (env.ansi ? MEETINGS.ansi : MEETINGS.legacy);

/** Whether a type is one of those expected, as it stands. */
export const accepts = (expected: Expected, type: DataType): boolean =>
  choicesOf(expected).some((choice) => (typeof choice === 'string' ? isOf(type, choice) : sameType(type, choice)));

function conversion(env: Env, from: DataType, choice: Choice): DataType | undefined {
  if (typeof choice !== 'string') return canPass(from, choice, env.ansi) ? choice : undefined;
  const untyped = from.kind === 'void' || from.kind === 'string';
  if (choice === 'anyTimestamp' && (untyped || isDatetime(from))) {
    return env.settings.get(timestampType) === 'TIMESTAMP_NTZ' ? TIMESTAMP_NTZ : TIMESTAMP;
  }
  if (choice === 'decimal' && isNumeric(from)) return asDecimal(from);
  const readsStrings = choice === 'numeric' || choice === 'decimal';
  return from.kind === 'void' || (untyped && readsStrings) ? CLASSES[choice][1] : undefined;
}

/** An argument as a parameter takes it; undefined when Spark would not convert it. */
export function implicitCast(env: Env, expr: Expr, expected: Expected): Expr | undefined {
  if (accepts(expected, expr.type)) return expr;
  for (const choice of choicesOf(expected)) {
    const type = conversion(env, expr.type, choice);
    if (type) return castTo(env, expr, type);
  }
  return undefined;
}

const holdsStrings = (type: DataType): boolean =>
  type.kind === 'array' ? holdsStrings(type.element) : type.kind === 'string';

/** The type that the branches of a CASE or a UNION share. Strings meet other types unless `promoteStrings` is false. */
export function commonType(
  env: Env,
  types: readonly DataType[],
  { promoteStrings = true }: { readonly promoteStrings?: boolean } = {},
): DataType | undefined {
  if (collationsDiffer(types)) return undefined;
  const rules = meetingsOf(env)[promoteStrings ? 'wider' : 'withoutStrings'];
  // Outside ANSI mode a string unites types that would not meet each other, so strings go first.
  const ordered = env.ansi ? types : [...types.filter(holdsStrings), ...types.filter((type) => !holdsStrings(type))];
  const common = ordered.reduce<DataType | undefined>((sofar, type) => sofar && meet(rules, sofar, type), VOID);
  return common && withoutBounds(common);
}

/** The common type that loses nothing of either, if there is one. */
export const tightestType = (env: Env, a: DataType, b: DataType): DataType | undefined =>
  meet(meetingsOf(env).tightest, a, b);

/** `"INT"`, or `("INT" or "STRING")`, for messages. */
export function expectedText(expected: Expected): string {
  const names = choicesOf(expected).map(
    (choice) => `"${typeof choice === 'string' ? CLASSES[choice][0] : typeSql(choice)}"`,
  );
  return names.length > 1 ? `(${names.join(' or ')})` : names.join('');
}
