import { intervalOfRange, intervalOfUnits } from '../../types/interval-text.js';
import type { Expression } from '../ast/expression.js';
import { atString, singleString } from './literals.js';
import type { Parser } from './parser.js';

const UNIT = /^(?:(?:NANO|MICRO|MILLI)?SECOND|MINUTE|HOUR|DAY|WEEK|MONTH|YEAR)S?$/;

/** An amount, perhaps signed, and then a unit. */
export function atIntervalPart(p: Parser, ahead = 0): boolean {
  const amount = p.key(ahead) === '-' || p.key(ahead) === '+' ? ahead + 1 : ahead;
  const { kind, text } = p.peek(amount);
  return (kind === 'string' || (kind === 'number' && /^[\d.]+$/.test(text))) && UNIT.test(p.key(amount + 1));
}

/** `INTERVAL 1 DAY 2 HOURS`, or `INTERVAL '1 02' DAY TO HOUR`. */
export function intervalLiteral(p: Parser): Expression {
  const at = p.next().start;
  const parts: { amount: string; unit: string }[] = [];
  while (atIntervalPart(p)) {
    const negative = p.acceptAny('-', '+') === '-';
    const quoted = atString(p);
    const amount = quoted ? singleString(p) : p.next().text;
    const unit = p.next().text.toLowerCase();
    if (p.accept('TO')) {
      const to = p.expectAny('YEAR', 'MONTH', 'DAY', 'HOUR', 'MINUTE', 'SECOND').toLowerCase();
      if (parts.length > 0 || atIntervalPart(p)) p.invalid('An interval with TO can have no other part', at);
      if (!quoted) p.invalid('The value of an interval with TO must be a string', at);
      return { kind: 'literal', ...intervalOfRange(amount, unit, to, negative), at };
    }
    if (/[a-z]/i.test(amount)) p.invalid(`The amount '${amount}' of an interval must be a number`, at);
    const signed = amount.startsWith('-') ? amount.slice(1) : `-${amount}`;
    parts.push({ amount: negative ? signed : amount, unit });
  }
  return { kind: 'literal', ...intervalOfUnits(parts), at };
}
