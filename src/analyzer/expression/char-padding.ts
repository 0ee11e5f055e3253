import type { Env } from '../../functions/declaration.js';
import { intLiteral, stringLiteral, withText } from '../../plan/build.js';
import type { Expr } from '../../plan/expr.js';
import type { DataType } from '../../types/data-type.js';

export const charLength = (type: DataType): number | undefined =>
  type.kind === 'string' && type.bound?.flavor === 'char' ? type.bound.length : undefined;

/** Spark pads for no other operator, not even BETWEEN. */
const COMPARISONS = new Set(['=', '<=>', '<', '<=', '>', '>=', 'in']);

/** A CHAR column compares with a constant or another CHAR column as if all were padded to the longest. */
export function padForComparison(operator: string, args: readonly Expr[], env: Env): readonly Expr[] {
  if (!COMPARISONS.has(operator) || !args.some((arg) => charLength(arg.type) !== undefined)) return args;
  const constants = args.map((arg) =>
    arg.type.kind === 'string' || arg.kind === 'literal' ? env.fold(arg) : undefined,
  );
  const lengths = args.map((arg, i) => {
    const value = constants[i];
    return value === null ? 0 : typeof value === 'string' ? [...value].length : charLength(arg.type);
  });
  if (lengths.includes(undefined)) return args;
  const longest = lengths.reduce<number>((most, length) => Math.max(most, length ?? 0), 0);
  return args.map((arg, i) => {
    if (lengths[i] === longest || constants[i] === null) return arg;
    if (arg.kind !== 'literal')
      return withText(env.call('rpad', arg, intLiteral(longest), stringLiteral(' ')), arg.text);
    return withText(stringLiteral(arg.value + ' '.repeat(longest - (lengths[i] ?? 0))), arg.text);
  });
}
