import type { FrameBound, WindowSpec } from '../ast/expression.js';
import type { NamedWindow } from '../ast/query.js';
import { expressionList, sortItem } from './items.js';
import { atClause, atName } from './keywords.js';
import { atIdentifierClause, declaredName, repeatedName } from './names.js';
import type { Parser } from './parser.js';

function frameBound(p: Parser): FrameBound {
  if (p.accept('CURRENT', 'ROW')) return { kind: 'current' };
  const offset = p.accept('UNBOUNDED') ? undefined : p.expression();
  const kind = p.expectAny('PRECEDING', 'FOLLOWING') === 'PRECEDING' ? 'preceding' : 'following';
  if (offset?.kind === 'column' || offset?.kind === 'call' || offset?.kind === 'subquery') {
    p.fail('INVALID_SQL_SYNTAX.INVALID_WINDOW_FRAME_BOUND', 'The bound of a frame must be a literal', offset.at);
  }
  return { kind, offset };
}

function frame(p: Parser): WindowSpec['frame'] {
  const unit = p.accept('ROWS') ? 'rows' : p.accept('RANGE') ? 'range' : undefined;
  if (!unit) return undefined;
  if (!p.accept('BETWEEN')) return { unit, start: frameBound(p), end: { kind: 'current' } };
  const start = frameBound(p);
  p.expect('AND');
  return { unit, start, end: frameBound(p) };
}

export function windowSpec(p: Parser): WindowSpec | string {
  if (!p.at('(')) return declaredName(p);
  return p.parenthesized(() => {
    if ((atName(p) && p.key(1) === ')') || atIdentifierClause(p)) return declaredName(p);
    if (p.accept('CLUSTER', 'BY')) return { partitionBy: expressionList(p), orderBy: [], frame: frame(p) };
    const partitionBy = p.accept('PARTITION', 'BY') || p.accept('DISTRIBUTE', 'BY') ? expressionList(p) : [];
    const orderBy = p.accept('ORDER', 'BY') || p.accept('SORT', 'BY') ? p.list(sortItem) : [];
    return { partitionBy, orderBy, frame: frame(p) };
  });
}

export function windowClause(p: Parser): NamedWindow[] | undefined {
  if (!p.at('WINDOW') || !atClause(p)) return undefined;
  const at = p.next().start;
  const windows = p.list(() => {
    const name = declaredName(p);
    p.expect('AS');
    return { name, spec: windowSpec(p) };
  });
  const repeated = repeatedName(windows.map(({ name }) => name));
  if (repeated !== undefined) {
    p.fail('INVALID_SQL_SYNTAX.REPETITIVE_WINDOW_DEFINITION', `The window ${repeated} is defined twice`, at);
  }
  return windows;
}
