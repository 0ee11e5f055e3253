import type { Env } from '../../functions/declaration.js';
import { intLiteral, stringLiteral, withText } from '../../plan/build.js';
import type { Expr } from '../../plan/expr.js';
import type { DataType } from '../../types/data-type.js';

export const charLength = (type: DataType): number | undefined =>
  type.kind === 'string' && type.bound?.flavor === 'char' ? type.bound.length : undefined;

const COMPARISONS = new Set(['=', '<=>', '<', '<=', '>', '>=', 'in', 'between']);

/** A CHAR column compares with a literal or another CHAR column as if all were padded to the longest. */
export function padForComparison(operator: string, args: readonly Expr[], env: Env): readonly Expr[] {
  if (!COMPARISONS.has(operator) || !args.some((arg) => charLength(arg.type) !== undefined)) return args;
  const lengths = args.map((arg) => {
    if (arg.kind !== 'literal') return charLength(arg.type);
    return arg.value === null ? 0 : typeof arg.value === 'string' ? [...arg.value].length : undefined;
  });
  if (lengths.includes(undefined)) return args;
  const longest = lengths.reduce<number>((most, length) => Math.max(most, length ?? 0), 0);
  return args.map((arg, i) => {
    if (lengths[i] === longest || (arg.kind === 'literal' && arg.value === null)) return arg;
    if (arg.kind !== 'literal')
      return withText(env.call('rpad', arg, intLiteral(longest), stringLiteral(' ')), arg.text);
    return withText(stringLiteral(arg.value + ' '.repeat(longest - (lengths[i] ?? 0))), arg.text);
  });
}
