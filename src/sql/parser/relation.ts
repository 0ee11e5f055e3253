import { UnsupportedError } from '../../types/errors.js';
import type { Expression } from '../ast/expression.js';
import type { JoinType, Query } from '../ast/query.js';
import { callArguments } from './call.js';
import { properties } from './clauses.js';
import { expressionList } from './items.js';
import { atClause, atJoin, atName, atOperand, atQuery, JOIN_WORDS } from './keywords.js';
import { declaredName, identifierList, qualifiedName } from './names.js';
import type { Parser } from './parser.js';
import { atPivot, lateralView, optionalSample, pivotOrUnpivot } from './reshape.js';

export interface TableAlias {
  readonly name: string;
  readonly columns: readonly string[];
}

/** Pairs of words that may follow a relation, and the feature each starts. */
const REFUSED_CLAUSES = new Map(
  Object.entries({
    'VERSION AS': 'time travel (VERSION AS OF)',
    'TIMESTAMP AS': 'time travel (TIMESTAMP AS OF)',
    'FOR SYSTEM_VERSION': 'time travel (VERSION AS OF)',
    'FOR SYSTEM_TIME': 'time travel (TIMESTAMP AS OF)',
    'FOR VERSION': 'time travel (VERSION AS OF)',
    'FOR TIMESTAMP': 'time travel (TIMESTAMP AS OF)',
    'ASOF JOIN': 'ASOF JOIN',
    'BIN BY': 'BIN BY',
    'APPROX NEAREST': 'NEAREST BY joins',
    'EXACT NEAREST': 'NEAREST BY joins',
    'WITH ORDINALITY': 'WITH ORDINALITY',
  }),
);

function refuseUnknownClause(p: Parser): void {
  const feature = REFUSED_CLAUSES.get(`${p.key()} ${p.key(1)}`);
  if (feature) throw new UnsupportedError(feature);
}

export function tableAlias(p: Parser): TableAlias | undefined {
  refuseUnknownClause(p);
  if (p.at('AS') && atName(p, 1)) {
    p.next();
    if (JOIN_WORDS.has(p.key())) p.unexpected('an alias');
  } else if (!atName(p) || JOIN_WORDS.has(p.key()) || atClause(p)) return undefined;
  const name = declaredName(p);
  return { name, columns: p.at('(') ? identifierList(p) : [] };
}

function aliased(input: Query, alias: TableAlias | undefined): Query {
  return alias ? { kind: 'alias', input, ...alias, at: input.at } : input;
}

export function inlineTable(p: Parser): Query {
  const at = p.next().start;
  const cells = (row: Expression): Expression[] => (row.kind === 'row' ? row.items.map(({ value }) => value) : [row]);
  return aliased({ kind: 'values', rows: expressionList(p).map(cells), at }, tableAlias(p));
}

function parenthesizedRelation(p: Parser): Query {
  const at = p.offset;
  const isQuery = atQuery(p, 1);
  const startsWithValues = p.key(1) === 'VALUES';
  p.next();
  let inner = isQuery ? p.query() : relation(p);
  const isJoin = startsWithValues && atJoin(p);
  if (isJoin) inner = extensions(p, inner);
  p.expect(')');
  const input = optionalSample(p)?.(inner) ?? inner;
  const alias = tableAlias(p);
  return isQuery && !isJoin ? { kind: 'alias', input, columns: [], ...alias, at } : aliased(input, alias);
}

/** A table, a subquery, a function or VALUES, with its alias. */
export function relationPrimary(p: Parser): Query {
  const at = p.offset;
  if (p.at('(')) return p.nested(parenthesizedRelation);
  if (p.accept('{', 'OJ')) {
    const joined = p.nested(relation);
    p.expect('}');
    return joined;
  }
  if (p.at('VALUES') && atOperand(p, 1) && !atClause(p, 1)) return inlineTable(p);
  if (p.at('JSON_TABLE', '(')) throw new UnsupportedError('JSON_TABLE');
  if (p.at('STREAM', '(')) throw new UnsupportedError('streaming queries (STREAM)');
  const unnest = p.at('UNNEST', '(') && p.accept('UNNEST');
  const name = unnest ? ['explode'] : qualifiedName(p);
  if (p.at('(')) {
    const call = { kind: 'call', name, ...p.parenthesized(() => callArguments(p)) } as const;
    if (unnest && call.args.length > 1)
      throw new UnsupportedError('UNNEST of several arrays', 'Use inline(arrays_zip(…)).');
    return aliased({ kind: 'tableFunction', call, at }, tableAlias(p));
  }
  const options = p.at('WITH', '(') && p.accept('WITH') ? properties(p) : undefined;
  const sample = optionalSample(p);
  const table = aliased({ kind: 'table', name, options, at }, tableAlias(p));
  return (sample ?? optionalSample(p))?.(table) ?? table;
}

function joinType(p: Parser): JoinType {
  const side = p.acceptAny('INNER', 'CROSS', 'LEFT', 'RIGHT', 'FULL');
  const filter = side === undefined || side === 'LEFT' ? p.acceptAny('SEMI', 'ANTI') : undefined;
  if (!filter && (side === 'LEFT' || side === 'RIGHT' || side === 'FULL')) p.accept('OUTER');
  if (p.at('ASOF')) throw new UnsupportedError('ASOF JOIN');
  return (filter ?? side ?? 'INNER').toLowerCase() as JoinType;
}

function lateralPrimary(p: Parser): { right: Query; lateral: boolean } {
  const at = p.offset;
  const lateral = p.at('LATERAL') && (atName(p, 1) || p.key(1) === '(') && p.accept('LATERAL');
  const isSubquery = p.at('(') && atQuery(p, 1);
  const right = relationPrimary(p);
  if (lateral && !isSubquery && (right.kind === 'alias' ? right.input : right).kind !== 'tableFunction') {
    const detail = 'LATERAL needs a subquery or a table function';
    p.fail('INVALID_SQL_SYNTAX.LATERAL_WITHOUT_SUBQUERY_OR_TABLE_VALUED_FUNC', detail, at);
  }
  return { right, lateral };
}

export function join(p: Parser, left: Query): Query {
  const at = p.offset;
  const natural = p.accept('NATURAL');
  const type = joinType(p);
  p.expect('JOIN');
  const { right, lateral } = lateralPrimary(p);
  const on = !natural && p.accept('ON') ? p.expression() : undefined;
  const using = !natural && !on && p.at('USING', '(') && p.accept('USING') ? identifierList(p) : undefined;
  if (natural && (lateral || type === 'cross')) {
    p.fail('INCOMPATIBLE_JOIN_TYPES', `A NATURAL join cannot be ${lateral ? 'LATERAL' : 'CROSS'}`, at);
  }
  if (lateral && using) p.fail('UNSUPPORTED_FEATURE.LATERAL_JOIN_USING', 'A LATERAL join cannot have USING', at);
  if (lateral && type !== 'inner' && type !== 'cross' && type !== 'left') {
    p.fail('INVALID_LATERAL_JOIN_TYPE', 'A LATERAL join must be INNER, CROSS or LEFT', at);
  }
  return { kind: 'join', type, left, right, lateral, natural, on, using, at };
}

function extensions(p: Parser, first: Query): Query {
  let query = first;
  for (;;) {
    refuseUnknownClause(p);
    if (atJoin(p)) query = join(p, query);
    else if (atPivot(p)) {
      const reshaped = pivotOrUnpivot(p, query);
      query = aliased(reshaped, tableAlias(p));
    } else return query;
  }
}

const relation = (p: Parser): Query => extensions(p, lateralPrimary(p).right);

function uniqueJoin(p: Parser): Query {
  const at = p.next().start;
  const sources = p.list(() => {
    const preserve = p.accept('PRESERVE');
    const table: Query = { kind: 'table', at: p.offset, name: qualifiedName(p) };
    const input = aliased(table, p.at('(') ? undefined : { name: declaredName(p), columns: [] });
    return { input, preserve, keys: p.parenthesized(expressionList) };
  });
  if (sources.some(({ keys }) => keys.length !== sources[0]?.keys.length)) {
    p.invalid('Every table of a UNIQUEJOIN needs the same number of keys', at);
  }
  return { kind: 'uniqueJoin', sources, at };
}

/** As in Spark, a comma binds as tightly as JOIN, so the ON of `a, b JOIN c` may read `a`. */
export function fromClause(p: Parser): Query {
  p.expect('FROM');
  if (p.at('UNIQUEJOIN') && atName(p, 1) && !atClause(p, 1)) return uniqueJoin(p);
  let query = relation(p);
  while (p.accept(',')) {
    const at = p.offset;
    const { right, lateral } = lateralPrimary(p);
    query = p.options.relationPrecedence
      ? { kind: 'join', type: 'inner', left: query, right: extensions(p, right), lateral, at }
      : extensions(p, { kind: 'join', type: 'inner', left: query, right, lateral, at });
  }
  // Hive lets joins follow a lateral view.
  while (p.at('LATERAL', 'VIEW')) {
    query = lateralView(p, query);
    if (atPivot(p)) p.fail(`NOT_ALLOWED_IN_FROM.LATERAL_WITH_${p.key()}`, `${p.key()} cannot follow LATERAL VIEW`);
    query = extensions(p, query);
  }
  return query;
}
