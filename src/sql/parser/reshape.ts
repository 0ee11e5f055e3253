// The clauses that turn one relation into another: PIVOT, UNPIVOT, LATERAL VIEW and TABLESAMPLE.
import { UnsupportedError } from '../../types/errors.js';
import type { Name } from '../ast/expression.js';
import type { Query, Sample } from '../ast/query.js';
import { callArguments } from './call.js';
import { selectItems } from './items.js';
import { atClause, atJoin, atName } from './keywords.js';
import { atString, integerLiteral, stringLiteral } from './literals.js';
import { declaredName, identifier, identifierList, qualifiedName } from './names.js';
import type { Parser } from './parser.js';

function pivot(p: Parser, input: Query): Query {
  const at = p.offset;
  p.expect('PIVOT', '(');
  const aggregates = selectItems(p, 'FOR');
  p.expect('FOR');
  const columns = p.at('(') ? identifierList(p) : [identifier(p)];
  p.expect('IN');
  const values = p.parenthesized(() => selectItems(p));
  p.expect(')');
  return { kind: 'pivot', input, aggregates, columns, values, at };
}

function unpivotGroup(p: Parser, several: boolean): { columns: Name[]; alias?: string } {
  const columns = several ? p.parenthesizedList(qualifiedName) : [qualifiedName(p)];
  if (!p.accept('AS') && !atName(p) && !atString(p)) return { columns };
  return { columns, alias: atString(p) ? stringLiteral(p) : declaredName(p) };
}

function unpivot(p: Parser, input: Query): Query {
  const at = p.next().start;
  const includeNulls = p.accept('INCLUDE', 'NULLS');
  if (!includeNulls) p.accept('EXCLUDE', 'NULLS');
  p.expect('(');
  const several = p.at('(');
  const valueColumns = several ? identifierList(p) : [identifier(p)];
  p.expect('FOR');
  const nameColumn = identifier(p);
  p.expect('IN');
  const groups = p.parenthesizedList(() => unpivotGroup(p, several));
  p.expect(')');
  return { kind: 'unpivot', input, includeNulls, valueColumns, nameColumn, groups, at };
}

export const atPivot = (p: Parser): boolean => (p.at('PIVOT') || p.at('UNPIVOT')) && atClause(p);

export const pivotOrUnpivot = (p: Parser, input: Query): Query => (p.at('PIVOT') ? pivot(p, input) : unpivot(p, input));

export function lateralView(p: Parser, input: Query | undefined): Query {
  const at = p.offset;
  p.expect('LATERAL', 'VIEW');
  const outer = p.accept('OUTER');
  const call = { kind: 'call', name: qualifiedName(p), ...p.parenthesized(() => callArguments(p)) } as const;
  // The name of the view is required, but `AS` is no reserved word: `explode(a) AS x` names the view `AS`.
  const name = identifier(p);
  const named = p.accept('AS') || (atName(p) && !atClause(p) && !atJoin(p));
  return { kind: 'lateralView', input, call, outer, name, columns: named ? p.list(identifier) : [], at };
}

function fraction(p: Parser, value: number, at: number): Sample['method'] {
  if (!(value >= 0 && value <= 1)) p.fail('INVALID_TABLESAMPLE_FRACTION', 'A sample is from 0 to 100 percent', at);
  return { kind: 'fraction', fraction: value };
}

function sampleMethod(p: Parser): Sample['method'] {
  const at = p.offset;
  if (p.at(')')) p.invalid('TABLESAMPLE needs a size');
  if (p.accept('BUCKET')) {
    const bucket = integerLiteral(p);
    p.expect('OUT', 'OF');
    const buckets = integerLiteral(p);
    fraction(p, bucket / buckets, at);
    return { kind: 'bucket', bucket, buckets, on: p.accept('ON') ? p.expression() : undefined };
  }
  const { node: count, text } = p.sourced(() => p.expression());
  if (p.accept('PERCENT')) return fraction(p, Number(text.replaceAll(' ', '')) / 100, at);
  if (p.accept('ROWS')) return { kind: 'rows', count };
  if (/^\d+[bkmg]$/i.test(text)) throw new UnsupportedError('TABLESAMPLE by a number of bytes');
  return p.unexpected('PERCENT or ROWS');
}

export function optionalSample(p: Parser): ((input: Query) => Query) | undefined {
  if (!p.at('TABLESAMPLE') || !atClause(p)) return undefined;
  const at = p.next().start;
  if (p.at('SYSTEM')) throw new UnsupportedError('TABLESAMPLE SYSTEM');
  const method = p.parenthesized(sampleMethod);
  const seed = p.accept('REPEATABLE') ? p.parenthesized(integerLiteral) : undefined;
  return (input) => ({ kind: 'sample', input, method, seed, at });
}
