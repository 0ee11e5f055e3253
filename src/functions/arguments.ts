// Pieces for checking and printing the arguments of a call.
import { literal } from '../plan/build.js';
import type { Expr } from '../plan/expr.js';
import { type DataType, sameType } from '../types/data-type.js';
import { at, SkepError } from '../types/errors.js';
import { typeSql } from '../types/type-names.js';
import type { Call } from './declaration.js';

/** A `display` that prints the optional arguments a call left out, which follow the `required` ones. */
export const showDefaults =
  (required: number, ...defaults: string[]): ((call: Call, ...args: string[]) => string) =>
  (call, ...args) =>
    `${call.name}(${[...args, ...defaults.slice(args.length - required)].join(', ')})`;

/** A `display` that prints only the first arguments. */
export const showFirst =
  (count: number): ((call: Call, ...args: string[]) => string) =>
  (call, ...args) =>
    `${call.name}(${args.slice(0, count).join(', ')})`;

export function wrongType(call: Call, index: number, wanted: string): never {
  const { text, type } = at(call.args, index);
  const detail = `Argument ${index + 1} must be ${wanted}, but "${text}" is "${typeSql(type)}".`;
  return call.mismatch('UNEXPECTED_INPUT_TYPE', detail);
}

export function wrongCount(call: Call, wanted: string): never {
  throw new SkepError(
    'WRONG_NUM_ARGS.WITHOUT_SUGGESTION',
    `\`${call.name}\` takes ${wanted}, but was given ${call.args.length}.`,
  );
}

/** An argument that gets no implicit cast: it has the type already, or is an untyped NULL. */
export function exactly(call: Call, index: number, type: DataType): Expr {
  const arg = at(call.args, index);
  if (arg.type.kind === 'void') return literal(null, type);
  return sameType(arg.type, type) ? arg : wrongType(call, index, `"${typeSql(type)}"`);
}

/** The value of a string literal, for which a function may have a faster way. */
export const literalText = (expr: Expr): string | undefined =>
  expr.kind === 'literal' && typeof expr.value === 'string' ? expr.value : undefined;

export const literalNumber = (expr: Expr): number | undefined =>
  expr.kind === 'literal' && typeof expr.value === 'number' ? expr.value : undefined;

/** The value of a constant of type STRING, whatever its form; undefined for NULL and for anything else. */
export const foldedText = (call: Call, expr: Expr): string | undefined =>
  expr.type.kind === 'string' ? ((call.fold(expr) as string | null) ?? undefined) : undefined;
