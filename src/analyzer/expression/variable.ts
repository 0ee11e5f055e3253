// A name that stands for a variable: one of the enclosing script's, or else one of the session's.

import type { Expr } from '../../plan/expr.js';
import type { Name } from '../../sql/ast/expression.js';
import { literalText } from '../../sql/literal-text.js';
import { containsType } from '../../types/data-type.js';
import { at } from '../../types/errors.js';
import { quoteIfNeeded } from '../../types/type-names.js';
import { decimalText } from '../../types/value.js';
import type { Context } from '../context.js';
import type { SessionVariable, VariableFrame } from '../host.js';
import { withFields } from '../names.js';

export const isSessionQualifier = (qualifier: Name): boolean => /^((system\.)?session)?$/i.test(qualifier.join('.'));

/** The innermost block of a script that has this variable. */
export function frameOf(name: Name, frames: readonly VariableFrame[] = []): VariableFrame | undefined {
  const [key = '', label, more] = name.map((part) => part.toLowerCase()).reverse();
  if (more !== undefined) return undefined;
  return frames.find((frame) => frame.variables.has(key) && (label === undefined || label === frame.label));
}

function variableReference({ value, type }: SessionVariable, path: Name): Expr {
  const opaque = containsType(type, ({ kind }) => ['calendarInterval', 'variant', 'union'].includes(kind));
  const isDecimal = type.kind === 'decimal' && value !== null;
  const shown = opaque ? '?' : isDecimal ? `${decimalText(value as bigint, type.scale)}BD` : literalText(value, type);
  const text = `variablereference(${path.map(quoteIfNeeded).join('.')}=${shown})`;
  // Its type is the declared one, where that of a written number would shrink to fit its digits.
  return { kind: 'literal', value, type, text, folded: true };
}

function find(name: Name, { analysis, expanding, stored }: Context): Expr | undefined {
  const key = at(name, name.length - 1).toLowerCase();
  const frame = expanding.length === 0 ? frameOf(name, analysis.host.locals) : undefined;
  const local = frame?.variables.get(key);
  if (local) return variableReference(local, ['local', ...(frame?.label ? [frame.label] : []), key]);
  const variable = !stored && isSessionQualifier(name.slice(0, -1)) ? analysis.host.variable(key) : undefined;
  if (!variable) return undefined;
  analysis.dependencies.push({ kind: 'variable', name: key, direct: expanding.length === 0 });
  return variableReference(variable, ['system', 'session', key]);
}

/** The longest name wins; what is left of it names fields. */
export function variableValue(name: Name, context: Context): Expr | undefined {
  for (let length = Math.min(name.length, 3); length > 0; length--) {
    const value = find(name.slice(0, length), context);
    if (value) return withFields({ ...value, name: at(name, length - 1) }, name.slice(length), context);
  }
  return undefined;
}
