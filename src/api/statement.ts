// SQL text as a frame.
import { pinnedName } from '../analyzer/pinned.js';
import { findTemporaryView } from '../analyzer/query/table.js';
import { executeStatement } from '../commands/execute.js';
import { parseInSession } from '../commands/parse.js';
import type { Session, StatementContext } from '../commands/session.js';
import { substitute } from '../commands/set/substitute.js';
import type { Expression } from '../sql/ast/expression.js';
import type { Query } from '../sql/ast/query.js';
import type { Statement } from '../sql/ast/statement.js';
import { nodesIn } from '../sql/ast/walk.js';
import { literalText } from '../sql/literal-text.js';
import { findMarkers } from '../sql/markers.js';
import { type ParserOptions, parserOptions, parseStatement } from '../sql/parser/index.js';
import type { Result } from '../types/batch.js';
import { cellsOf } from '../types/batches.js';
import { type DataType, isFloating, isIntegral, STRING } from '../types/data-type.js';
import { SkepError } from '../types/errors.js';
import type { Block } from './reading.js';

export type Bindings = ReadonlyMap<string | number, Expression>;

/** A query is still to run. Any other statement has run, and left its rows. */
export type Prepared = { readonly query: Query } | { readonly result: Block };

/**
 * Fixes what a new tree's names and parameters mean, as Spark does when it makes a frame: a later USE, or another
 * table registered under the same name, does not change it.
 */
export function bindQuery(query: Query, session: Session, bindings?: Bindings): Query {
  const nodes = [...nodesIn(query)] as (Query | Expression)[];
  const defined = new Set(
    nodes.flatMap((node) => (node.kind === 'with' ? node.tables.map(({ name }) => name.toLowerCase()) : [])),
  );
  const host = {
    temporaryView: (name: string, global: boolean) => (global ? session.runtime.globalViews : session.views).get(name),
  };
  for (const node of nodes) {
    if (node.kind === 'parameter') Object.assign(node, bindings?.get(node.key));
    if (node.kind !== 'table' || defined.has(node.name.join('.').toLowerCase())) continue;
    const view = findTemporaryView(node.name, host);
    if (view) pinnedName(view, node.name);
    else if (node.name.length === 1) Object.assign(node, { name: [session.database, ...node.name] });
  }
  return query;
}

/** A command's other types arrive as text. */
const deliveredType = (type: DataType): DataType =>
  isIntegral(type) || isFloating(type) || type.kind === 'boolean' || type.kind === 'binary' ? type : STRING;

export async function drain({ columns, stream }: Result): Promise<Block> {
  const fields = columns.map(({ name, type }) => ({ name, type: deliveredType(type) }));
  const types = fields.map(({ type }) => type);
  const blocks: Block['rows'][] = [];
  try {
    for (let batch = await stream.next(); batch; batch = await stream.next()) blocks.push(cellsOf(batch, types));
  } finally {
    await stream.close();
  }
  return { fields, rows: blocks.flat() };
}

/** The statement with its markers replaced by quoted literals. */
function withLiterals(text: string, bindings: Bindings, options: ParserOptions): string {
  return findMarkers(text).reduceRight((rest, { name, start, end }, position) => {
    const bound = bindings.get(name ?? position);
    if (bound?.kind !== 'literal') return rest;
    // The spaces keep `-?` from becoming a comment.
    return `${rest.slice(0, start)} ${literalText(bound.value, bound.type, options)} ${rest.slice(end)}`;
  }, text);
}

/** A marker may also stand where the grammar takes only a literal, as for the path of LOAD DATA. */
function parseBound(text: string, bindings: Bindings, context: StatementContext): Promise<Statement> {
  return parseInSession(text, context, parseStatement).catch((error: unknown) => {
    if (bindings.size === 0 || !(error instanceof SkepError)) throw error;
    const literal = withLiterals(text, bindings, parserOptions(context.session.settings));
    // The first error does not quote the values, which may be secret.
    return parseInSession(literal, context, parseStatement).catch(() => Promise.reject(error));
  });
}

export async function prepareStatement(sql: string, bindings: Bindings, base: StatementContext): Promise<Prepared> {
  const context = { ...base, parameters: bindings };
  const text = substitute(sql, context);
  const markers = bindings.has(0) ? findMarkers(text).filter(({ name }) => name === undefined).length : bindings.size;
  if (markers < bindings.size) {
    const detail = `The statement has ${markers} ? marker(s), and was given ${bindings.size} value(s).`;
    throw new SkepError('INVALID_SQL_ARG', detail, { sqlState: '42K08' });
  }
  const statement = await parseBound(text, bindings, context);
  if (statement.kind === 'query') return { query: bindQuery(statement.query, context.session, bindings) };
  return { result: await drain(await executeStatement(statement, context)) };
}
