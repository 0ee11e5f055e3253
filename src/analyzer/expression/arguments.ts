// Putting `name => value` arguments in their places.
import type { Call, Expression } from '../../sql/ast/expression.js';
import { SkepError } from '../../types/errors.js';

/** The call's arguments by position; a skipped optional parameter leaves a gap. */
export function byPosition(
  call: Call,
  params: readonly { readonly name: string; readonly optional: boolean }[],
): (Expression | undefined)[] {
  const routine = `\`${call.name.join('.')}\``;
  const placed: (Expression | undefined)[] = [...call.args];
  for (const { name, value } of call.namedArgs ?? []) {
    const index = params.findIndex((param) => param.name.toLowerCase() === name.toLowerCase());
    if (index < 0) {
      const known = params.map((param) => `\`${param.name}\``).join(', ');
      throw new SkepError('UNRECOGNIZED_PARAMETER_NAME', `${routine} has no parameter \`${name}\`; it has ${known}.`);
    }
    if (placed[index]) {
      const subclass = index < call.args.length ? 'BOTH_POSITIONAL_AND_NAMED' : 'DOUBLE_NAMED_ARGUMENT_REFERENCE';
      throw new SkepError(
        `DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT.${subclass}`,
        `${routine} was given \`${name}\` twice.`,
      );
    }
    placed[index] = value;
  }
  const missing = params.find((param, i) => !param.optional && !placed[i]);
  if (missing) throw new SkepError('REQUIRED_PARAMETER_NOT_FOUND', `${routine} needs a value for \`${missing.name}\`.`);
  return Array.from(placed);
}
