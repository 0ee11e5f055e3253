import { UnsupportedError } from '../../types/errors.js';
import type { Call, Expression, Name } from '../ast/expression.js';
import { sortItem } from './items.js';
import { atClause, atName, atOperand } from './keywords.js';
import { identifier } from './names.js';
import type { Parser } from './parser.js';
import { windowSpec } from './window.js';

/** DISTINCT or ALL, unless it is a column of that name. */
export function quantifier(p: Parser): 'DISTINCT' | 'ALL' | undefined {
  return atOperand(p, 1) ? p.acceptAny('DISTINCT', 'ALL') : undefined;
}

function nullTreatment(p: Parser): Call['nulls'] {
  return p.accept('IGNORE', 'NULLS') ? 'ignore' : p.accept('RESPECT', 'NULLS') ? 'respect' : undefined;
}

/** From after the `(` up to the `)`. `first` is an argument that was already read. */
export function callArguments(p: Parser, first?: Expression): Pick<Call, 'args' | 'namedArgs'> {
  const args = first ? [first] : [];
  const namedArgs: { name: string; value: Expression }[] = [];
  if (first ? !p.accept(',') : p.at(')')) return { args };
  do {
    const name = atName(p) && p.key(1) === '=>' ? identifier(p) : undefined;
    if (name !== undefined) p.next();
    if (p.at('TABLE') && (p.key(1) === '(' || atName(p, 1))) throw new UnsupportedError('TABLE arguments of functions');
    if (name === undefined && namedArgs.length > 0) {
      p.fail('UNEXPECTED_POSITIONAL_ARGUMENT', 'An argument without a name cannot follow one with a name');
    }
    const value = p.expression();
    if (name === undefined) args.push(value);
    else namedArgs.push({ name, value });
  } while (p.accept(','));
  return namedArgs.length > 0 ? { args, namedArgs } : { args };
}

/** The rest of a call whose name and `(` have been read. */
export function functionCall(p: Parser, name: Name, at: number, first?: Expression): Expression {
  const distinct = !first && quantifier(p) === 'DISTINCT';
  let call: Call & { at: number } = { kind: 'call', name, ...callArguments(p, first), at };
  if (distinct) call = { ...call, distinct };
  const inner = nullTreatment(p);
  p.expect(')');
  if (p.accept('WITHIN', 'GROUP')) {
    p.expect('(', 'ORDER', 'BY');
    call = { ...call, withinGroup: p.list(sortItem) };
    p.expect(')');
  }
  if (p.accept('FILTER', '(', 'WHERE')) {
    call = { ...call, filter: p.expression() };
    p.expect(')');
  }
  const nulls = inner ?? nullTreatment(p);
  if (nulls) call = { ...call, nulls };
  if (p.at('OVER') && (p.key(1) === '(' || (atName(p, 1) && !atClause(p, 1))) && p.accept('OVER')) {
    call = { ...call, over: windowSpec(p) };
  }
  return call;
}
