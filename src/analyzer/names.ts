// Matching names against columns, and the errors for those that match none or several.
import type { TableName } from '../catalog/catalog.js';
import { reference } from '../plan/build.js';
import type { Expr } from '../plan/expr.js';
import type { Name } from '../sql/ast/expression.js';
import { at, SkepError } from '../types/errors.js';
import { quoteParts } from '../types/type-names.js';
import { type Column, type Context, folded, type Relation } from './context.js';
import { extractField } from './expression/field.js';

export const CATALOG = 'spark_catalog';

/** The name of a stored table or function; undefined when it names another catalog. */
export function storedName(name: Name, database: string): TableName | undefined {
  const parts = name.map((part) => part.toLowerCase());
  if (parts.length > 3 || (parts.length === 3 && parts[0] !== CATALOG)) return undefined;
  return { database: parts.at(-2) ?? database, name: at(parts, parts.length - 1) };
}

export function hasQualifier(column: Column, qualifier: Name, context: Context): boolean {
  const skipped = column.qualifier.length - qualifier.length;
  return (
    skipped >= 0 &&
    qualifier.every((part, i) => folded(part, context) === folded(at(column.qualifier, skipped + i), context))
  );
}

const indexes = new WeakMap<readonly Column[], Map<string, Column[]>>();

/** Indexed, so that a statement over thousands of columns stays linear. */
function columnsNamed(columns: readonly Column[], name: string, context: Context): readonly Column[] {
  let index = indexes.get(columns);
  if (!index) {
    index = new Map();
    for (const column of columns) {
      const key = folded(column.name, context);
      index.set(key, [...(index.get(key) ?? []), column]);
    }
    indexes.set(columns, index);
  }
  return index.get(folded(name, context)) ?? [];
}

export interface Match {
  readonly column: Column;
  /** The rest of the name: fields inside the column. */
  readonly fields: Name;
}

/** The longest qualifier wins, as in Spark: `a.b` is column b of table a before it is field b of column a. */
export function matchColumn(columns: readonly Column[], name: Name, context: Context): Match | undefined {
  for (let split = Math.min(name.length - 1, 3); split >= 0; split--) {
    const qualifier = name.slice(0, split);
    const found = columnsNamed(columns, at(name, split), context).filter((column) =>
      hasQualifier(column, qualifier, context),
    );
    const [column] = found;
    if (!column) continue;
    if (found.some(({ origin }) => origin !== column.origin)) {
      const choices = found.map((each) => quoteParts([...each.qualifier, each.name])).sort();
      throw new SkepError(
        'AMBIGUOUS_REFERENCE',
        `The name ${quoteParts(name)} is ambiguous: it could be ${choices.join(' or ')}.`,
      );
    }
    return { column, fields: name.slice(split + 1) };
  }
  return undefined;
}

export const matchIn = (input: Relation, name: Name, context: Context): Match | undefined =>
  matchColumn(input.columns, name, context) ?? matchColumn(input.hidden, name, context);

export const referenceTo = ({ attribute, name }: Column): Expr => reference({ ...attribute, name });

/** The value a match stands for. It keeps the case in which the name was typed. */
export function matchedValue(match: Match, name: Name, context: Context, base: Expr = referenceTo(match.column)): Expr {
  const typed = at(name, name.length - match.fields.length - 1);
  return withFields({ ...base, text: typed, name: typed }, match.fields, context);
}

export const withFields = (base: Expr, fields: Name, context: Context): Expr =>
  fields.reduce((value, field) => ({ ...extractField(value, field, context), name: field }), base);

export function lookupIn(input: Relation, name: Name, context: Context): Expr | undefined {
  const match = matchIn(input, name, context);
  return match && matchedValue(match, name, context);
}

export function unresolvedColumn(name: Name, columns: readonly Column[]): SkepError {
  const wanted = name.join('.').toLowerCase().slice(0, 200);
  const near = columns
    .map((column) => [...(name.length > 1 ? column.qualifier.slice(-1) : []), column.name])
    .map((parts) => ({ parts, distance: editDistance(wanted, parts.join('.').toLowerCase().slice(0, 200)) }))
    .sort((a, b) => a.distance - b.distance)
    .slice(0, 5)
    .map(({ parts }) => quoteParts(parts));
  const problem = `No column, variable or parameter is named ${quoteParts(name)}.`;
  return near.length
    ? new SkepError('UNRESOLVED_COLUMN.WITH_SUGGESTION', `${problem} Did you mean one of these? [${near.join(', ')}].`)
    : new SkepError('UNRESOLVED_COLUMN.WITHOUT_SUGGESTION', problem);
}

function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, i) => i);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      row.push(Math.min(at(above, j + 1) + 1, at(row, j) + 1, at(above, j) + (a[i] === b[j] ? 0 : 1)));
    }
    above = row;
  }
  return at(above, b.length);
}

/** Runs a look-up whose failure only means that the next place should be tried. */
export function attempt<T>(lookup: () => T | undefined): T | undefined {
  try {
    return lookup();
  } catch (error) {
    if (error instanceof SkepError) return undefined;
    throw error;
  }
}
