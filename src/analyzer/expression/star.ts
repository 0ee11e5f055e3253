import { regexColumnNames } from '../../config/settings/analyzer.js';
import { caseSensitive } from '../../config/settings/sql.js';
import { apply } from '../../plan/build.js';
import type { Expr } from '../../plan/expr.js';
import type { Expression, Name, Star } from '../../sql/ast/expression.js';
import { structSql } from '../../sql/duckdb.js';
import { structOf } from '../../types/data-type.js';
import { at, SkepError } from '../../types/errors.js';
import { quoteParts, typeSql } from '../../types/type-names.js';
import type { Column, Context, Scope } from '../context.js';
import { hasQualifier, lookupIn, matchColumn, referenceTo, unresolvedColumn } from '../names.js';
import { columnOf } from '../relation.js';
import { fieldAt, fieldIndex } from './field.js';

/** One of the things a star stands for. `column` is set when it is an input column, unchanged. */
export interface Expanded {
  readonly value: Expr;
  readonly name: string;
  readonly column?: Column;
}

const whole = (column: Column): Expanded => ({ value: referenceTo(column), name: column.name, column });

/** What `*`, `t.*` or a column pattern stands for; undefined for any other expression. */
export function expand(expression: Expression, scope: Scope): Expanded[] | undefined {
  if (expression.kind === 'star') return without(targets(expression, scope), expression.except, scope.context);
  if (expression.kind !== 'column' || !expression.backquoted) return undefined;
  if (!scope.context.env.settings.get(regexColumnNames)) return undefined;
  const { name } = expression;
  const pattern = columnPattern(at(name, name.length - 1), scope.context.env.settings.get(caseSensitive));
  return scope.input.columns
    .filter((column) => hasQualifier(column, name.slice(0, -1), scope.context) && pattern.test(column.name))
    .map(whole);
}

/** Hive's idiom for leaving columns out is `(a|b)?+.+`, whose possessive group JavaScript spells as a look-ahead. */
function columnPattern(source: string, exactCase: boolean): RegExp {
  const translated = source.replace(/^\((.*)\)\?\+/, '(?=((?:$1)?))\\1');
  try {
    return new RegExp(`^(?:${translated})$`, exactCase ? '' : 'i');
  } catch {
    throw new SkepError(
      'INVALID_USAGE_OF_STAR_OR_REGEX',
      `\`${source}\` is not a regular expression that Skep can read.`,
    );
  }
}

function targets({ qualifier }: Star, scope: Scope): Expanded[] {
  const { input, context } = scope;
  if (!qualifier.length) return input.columns.map(whole);
  for (const relation of [input, ...(context.outer ? [context.outer.scope.input] : [])]) {
    const keys = relation.hidden.filter((column) => column.name !== FILE_NAME);
    const seen = new Set<number>();
    const columns = [...keys, ...relation.columns].filter(
      (column) =>
        hasQualifier(column, qualifier, context) && !seen.has(column.attribute.id) && seen.add(column.attribute.id),
    );
    if (columns.length) return columns.map(whole);
    const value = lookupIn(relation, qualifier, context);
    if (!value) continue;
    const { type } = value;
    if (type.kind === 'struct') return type.fields.map(({ name }, i) => ({ value: fieldAt(value, type, i), name }));
    throw new SkepError(
      '_LEGACY_ERROR_TEMP_1050',
      `Only a struct can be expanded, and ${quoteParts(qualifier)} is "${typeSql(type)}".`,
    );
  }
  const known = input.columns.map((column) => quoteParts([column.name])).join(', ');
  throw new SkepError(
    'CANNOT_RESOLVE_STAR_EXPAND',
    `Cannot expand ${quoteParts(qualifier)}.* among the columns ${known}.`,
  );
}

/** Hive's virtual column, hidden in every table. */
export const FILE_NAME = 'INPUT__FILE__NAME';

function without(items: Expanded[], except: readonly Name[], context: Context): Expanded[] {
  if (!except.length) return items;
  const columns = items.map(
    (item, i) => item.column ?? columnOf({ id: -1 - i, name: item.name, type: item.value.type }),
  );
  const paths = new Map<number, Name[]>();
  for (const name of except) {
    const match = matchColumn(columns, name, context);
    if (!match) throw unresolvedColumn(name, columns);
    paths.set(match.column.origin, [...(paths.get(match.column.origin) ?? []), match.fields]);
  }
  return items.flatMap((item, i) => {
    const dropped = paths.get(at(columns, i).origin);
    const value = dropped && dropFields(item.value, dropped, context);
    return dropped ? (value ? [{ value, name: item.name }] : []) : [item];
  });
}

/** `value` less the fields at `paths`; undefined when a path is the value itself. */
function dropFields(value: Expr, paths: readonly Name[], context: Context): Expr | undefined {
  if (paths.some((path) => !path.length)) {
    if (paths.length === 1) return undefined;
    throw new SkepError('EXCEPT_OVERLAPPING_COLUMNS', `The EXCEPT list names "${value.text}" more than once.`);
  }
  const { type } = value;
  if (type.kind !== 'struct') {
    throw new SkepError(
      'EXCEPT_NESTED_COLUMN_INVALID_TYPE',
      `"${value.text}" is "${typeSql(type)}", which has no fields.`,
    );
  }
  const indexes = paths.map((path) => fieldIndex(type, at(path, 0), context));
  const left = type.fields.flatMap(({ name }, i) => {
    const inner = paths.filter((_, p) => indexes[p] === i).map((path) => path.slice(1));
    const field = inner.length ? dropFields(fieldAt(value, type, i), inner, context) : fieldAt(value, type, i);
    return field ? [{ name, type: field.type, field }] : [];
  });
  const struct = structOf(left.map((each) => ({ name: each.name, type: each.type })));
  return apply(
    'struct',
    left.map((each) => each.field),
    struct,
    (...fields) => structSql(fields),
  );
}
