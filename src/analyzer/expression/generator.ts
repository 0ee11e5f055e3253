import { apply } from '../../plan/build.js';
import type { Expr } from '../../plan/expr.js';
import { type Attribute, attribute, type Plan } from '../../plan/plan.js';
import type { Call } from '../../sql/ast/expression.js';
import { nullSql } from '../../sql/duckdb.js';
import { SkepError } from '../../types/errors.js';
import type { Scope } from '../context.js';
import { callDeclared } from './call.js';
import type { FoundFunction } from './find-function.js';

export interface Generator {
  /** An array with a struct for each row. */
  readonly rows: Expr;
  readonly columns: readonly Attribute[];
}

/** Undefined when the function is no generator. With `outer`, no rows become one row of NULLs. */
export function bindGenerator(found: FoundFunction, call: Call, scope: Scope, outer = false): Generator | undefined {
  if (found.kind !== 'declared' || found.declaration.kind !== 'generator') return undefined;
  const rows = callDeclared(found.declaration, found.label, call, scope);
  const { type } = rows;
  if (type.kind !== 'array' || type.element.kind !== 'struct') {
    throw new SkepError('INTERNAL_ERROR', `The generator ${found.label} did not give an array of structs.`);
  }
  const columns = type.element.fields.map((field) => attribute(field.name, field.type));
  if (!outer && !found.declaration.outer) return { rows, columns };
  const padded = (list: string): string =>
    `CASE WHEN len(${list}) > 0 THEN ${list} ELSE [${nullSql(type.element)}] END`;
  return { rows: apply('outer', [rows], type, padded), columns };
}

export function withAliases(generator: Generator, aliases: readonly string[]): Generator {
  if (!aliases.length) return generator;
  if (aliases.length !== generator.columns.length) {
    throw new SkepError(
      'UDTF_ALIAS_NUMBER_MISMATCH',
      `The generator has ${generator.columns.length} column(s), but was given the names ${aliases.join(', ')}.`,
    );
  }
  return {
    ...generator,
    columns: generator.columns.map((column, i) => ({ ...column, name: aliases[i] ?? column.name })),
  };
}

export const generate = (input: Plan, { rows, columns }: Generator): Plan => ({
  kind: 'generate',
  input,
  rows,
  columns,
  output: [...input.output, ...columns],
});
