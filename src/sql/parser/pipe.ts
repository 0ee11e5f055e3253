import type { Call, Expression } from '../ast/expression.js';
import type { Pipe, Query } from '../ast/query.js';
import { nodesIn } from '../ast/walk.js';
import { selectItems } from './items.js';
import { atJoin, atOperand } from './keywords.js';
import { declaredName, identifier, qualifiedName } from './names.js';
import type { Parser } from './parser.js';
import { join } from './relation.js';
import { atPivot, optionalSample, pivotOrUnpivot } from './reshape.js';
import { atGroupingAnalytics, groupByClause, selectClause } from './select.js';
import { windowClause } from './window.js';

function isGroupingOrWindow(node: { readonly kind: string }): boolean {
  if (node.kind !== 'call') return false;
  const { name, over } = node as Call;
  return typeof over === 'object' || /^grouping(_id)?$/i.test(name.join('.'));
}

function aggregateStep(p: Parser): Pipe['step'] {
  const at = p.offset;
  const refuse = (what: string): never =>
    p.fail('UNSUPPORTED_FEATURE.PIPE_OPERATOR_AGGREGATE_UNSUPPORTED_CASE', `AGGREGATE takes no ${what}`, at);
  const items = atOperand(p) && !(p.at('GROUP', 'BY') && !p.atEnd(2)) ? selectItems(p) : [];
  const grouped = p.accept('GROUP', 'BY');
  if (!grouped && items.length === 0) p.invalid('AGGREGATE needs an aggregate or GROUP BY');
  if (grouped && p.at('ALL')) refuse('GROUP BY ALL');
  const groupBy = grouped && !atGroupingAnalytics(p) ? selectItems(p, 'WITH') : [];
  if (atGroupingAnalytics(p) || p.at('WITH')) refuse('grouping sets');
  if ([...items, ...groupBy].some((item) => [...nodesIn(item, { subqueries: false })].some(isGroupingOrWindow))) {
    refuse('window function or grouping()');
  }
  return { kind: 'aggregate', items, groupBy };
}

function assignment(p: Parser): { name: string; value: Expression } {
  const name = identifier(p);
  if (p.at('.')) p.invalid('The SET operator takes columns, not their fields or qualified names');
  p.expect('=');
  return { name, value: p.expression() };
}

function step(p: Parser): Pipe['step'] | undefined {
  if (p.at('SELECT')) {
    return { kind: 'select', select: { ...selectClause(p), groupBy: groupByClause(p), windows: windowClause(p) } };
  }
  if (p.accept('EXTEND')) return { kind: 'extend', items: selectItems(p), windows: windowClause(p) };
  if (p.accept('SET')) return { kind: 'set', assignments: p.list(assignment) };
  if (p.accept('DROP')) return { kind: 'drop', names: p.list(qualifiedName) };
  if (p.accept('AGGREGATE')) return aggregateStep(p);
  if (!p.accept('WHERE')) return undefined;
  const condition = p.expression();
  if (p.at('WINDOW')) p.fail('NOT_ALLOWED_IN_PIPE_OPERATOR_WHERE.WINDOW_CLAUSE', 'The WHERE operator takes no WINDOW');
  return { kind: 'where', condition };
}

/** What follows `|>`, but for set operations and ORDER BY with its like, which are the query's own rules. */
export function pipeOperator(p: Parser, input: Query): Query | undefined {
  const at = p.offset;
  if (p.accept('AS')) return { kind: 'alias', input, name: declaredName(p), columns: [], at };
  if (atJoin(p)) return join(p, input);
  if (atPivot(p)) {
    const first = p.key();
    const reshaped = pivotOrUnpivot(p, input);
    if (atPivot(p) && !p.at(first))
      p.fail('NOT_ALLOWED_IN_FROM.UNPIVOT_WITH_PIVOT', 'Put |> between PIVOT and UNPIVOT');
    return p.accept('AS') ? { kind: 'alias', input: reshaped, name: declaredName(p), columns: [], at } : reshaped;
  }
  const sample = optionalSample(p);
  if (sample) return sample(input);
  const found = step(p);
  return found && { kind: 'pipe', input, step: found, at };
}
