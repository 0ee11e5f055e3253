import type { CommonTable, Ordered, Query, SetOperation, With } from '../ast/query.js';
import { expressionList, sortItem } from './items.js';
import { atName, atPipe, atQuery, atSetOperator } from './keywords.js';
import { integerLiteral } from './literals.js';
import { declaredName, identifierList, qualifiedName, repeatedName } from './names.js';
import type { Parser } from './parser.js';
import { pipeOperator } from './pipe.js';
import { fromClause, inlineTable } from './relation.js';
import { atSelect, querySpecification } from './select.js';
import { windowClause } from './window.js';

export type WithClause = Omit<With, 'body'>;

function commonTable(p: Parser, recursive: boolean): CommonTable {
  const name = declaredName(p);
  const columns = p.at('(') && !atQuery(p, 1) ? identifierList(p) : [];
  const maxRecursion = p.accept('MAX', 'RECURSION', 'LEVEL') ? integerLiteral(p) : undefined;
  if (maxRecursion !== undefined && !recursive) p.invalid('MAX RECURSION LEVEL needs WITH RECURSIVE');
  p.accept('AS');
  return { name, columns, maxRecursion, query: p.parenthesized(query) };
}

export function withClause(p: Parser): WithClause | undefined {
  const at = p.offset;
  if (!p.accept('WITH')) return undefined;
  const recursive = atName(p, 1) && p.key(1) !== 'AS' && p.accept('RECURSIVE');
  const tables = p.list(() => commonTable(p, recursive));
  const repeated = repeatedName(tables.map(({ name }) => name));
  if (repeated !== undefined) p.fail('DUPLICATED_CTE_NAMES', `WITH defines ${repeated} twice`, at);
  return { kind: 'with', recursive, tables };
}

export const under = (clause: WithClause | undefined, body: Query): Query => (clause ? { ...clause, body } : body);

/** ORDER BY and the clauses that may come with it. */
export function organization(p: Parser, input: Query): Query {
  const at = p.offset;
  const orderBy = p.accept('ORDER', 'BY') ? p.list(sortItem) : undefined;
  const clusterBy = p.accept('CLUSTER', 'BY') ? expressionList(p) : undefined;
  const distributeBy = p.accept('DISTRIBUTE', 'BY') ? expressionList(p) : undefined;
  const sortBy = p.accept('SORT', 'BY') ? p.list(sortItem) : undefined;
  if ([orderBy, clusterBy, distributeBy ?? sortBy].filter(Boolean).length > 1) {
    const detail = 'ORDER BY, CLUSTER BY and DISTRIBUTE BY or SORT BY exclude each other';
    p.fail('UNSUPPORTED_FEATURE.COMBINATION_QUERY_RESULT_CLAUSES', detail, at);
  }
  const windows = windowClause(p);
  const limit = p.accept('LIMIT') && !p.accept('ALL') ? p.expression() : undefined;
  const offset = p.accept('OFFSET') ? p.expression() : undefined;
  if (p.offset === at) return input;
  const placement = clusterBy
    ? { distributeBy: clusterBy, sortBy: clusterBy.map((value) => ({ value })) }
    : { distributeBy, sortBy };
  return { kind: 'ordered', input, orderBy, ...placement, windows, limit, offset, at };
}

/** `FROM t` alone, or with one or more SELECTs after it, whose rows are put together. */
function fromFirst(p: Parser, from: Query): Query {
  let result: Query | undefined;
  while (atSelect(p)) {
    const right = organization(p, querySpecification(p, from));
    result = result ? { kind: 'setOperation', operator: 'union', all: true, left: result, right } : right;
  }
  return result ?? from;
}

function queryPrimary(p: Parser): Query {
  const at = p.offset;
  if (p.at('(')) return p.parenthesized(query);
  if (p.at('FROM')) return fromFirst(p, fromClause(p));
  if (p.at('VALUES')) return inlineTable(p);
  if (p.accept('TABLE')) return { kind: 'table', name: qualifiedName(p), at };
  return atSelect(p) ? querySpecification(p) : p.unexpected('a query');
}

function setOperation(p: Parser, left: Query, operand: (p: Parser) => Query): Query {
  const { key, start: at } = p.next();
  const operator = (key === 'MINUS' ? 'except' : key.toLowerCase()) as SetOperation['operator'];
  const all = p.acceptAny('ALL', 'DISTINCT') === 'ALL';
  return { kind: 'setOperation', operator, all, left, right: operand(p), at };
}

function intersections(p: Parser, first: Query): Query {
  let left = first;
  while (p.at('INTERSECT') && !p.options.flatSetOperations) left = setOperation(p, left, queryPrimary);
  return left;
}

function pipedOrganization(p: Parser, input: Query): Query {
  const at = p.offset;
  const result = organization(p, input);
  if (result === input) p.unexpected('a pipe operator');
  const { orderBy, sortBy, distributeBy, windows, limit, offset } = result as Ordered;
  if (windows) p.fail('UNSUPPORTED_FEATURE.CLAUSE_WITH_PIPE_OPERATORS', 'WINDOW is no pipe operator', at);
  if ((orderBy ?? sortBy ?? distributeBy) && (limit ?? offset)) {
    p.fail('MULTIPLE_QUERY_RESULT_CLAUSES_WITH_PIPE_OPERATORS', 'Put |> between the ordering and LIMIT or OFFSET', at);
  }
  return { ...(result as Ordered), piped: true };
}

/** The rest of a query whose first operand has been read. */
function queryTail(p: Parser, first: Query): Query {
  let left = intersections(p, first);
  for (;;) {
    if (atSetOperator(p)) left = setOperation(p, left, () => intersections(p, queryPrimary(p)));
    else if (atPipe(p)) {
      p.next();
      if (atSetOperator(p)) left = setOperation(p, left, queryPrimary);
      else left = pipeOperator(p, left) ?? pipedOrganization(p, left);
    } else return organization(p, left);
  }
}

/** A query that began with this FROM clause. */
export const queryAfterFrom = (p: Parser, from: Query): Query => queryTail(p, fromFirst(p, from));

export const queryBody = (p: Parser): Query => queryTail(p, queryPrimary(p));

export const query = (p: Parser): Query => p.nested(() => under(withClause(p), queryBody(p)));
