import { SkepError, UnsupportedError } from '../../types/errors.js';
import type { Name } from '../ast/expression.js';
import type { BucketClause, CreateTable, FormatClauses, Statement } from '../ast/statement.js';
import { after, ifNotExists, properties, rowFormat, storedAs, unorderedClauses } from './clauses.js';
import { columnDefinition } from './columns.js';
import { atName, atQuery } from './keywords.js';
import { integerLiteral, stringLiteral } from './literals.js';
import { declaredName, identifierList, qualifiedName } from './names.js';
import type { Parser } from './parser.js';
import { binaryCollation, dataType, optionalComment } from './types.js';

export const provider = after('USING', (p) => qualifiedName(p).join('.'));

export const collationClause = after('DEFAULT COLLATION', (p) => {
  binaryCollation(p, 'as the default of a table or a database');
  return true;
});

/** `bucket(8, id)`, which is CLUSTERED BY in other words. Plain files have no other transform. */
function transform(p: Parser, name: string): BucketClause {
  if (name.toLowerCase() !== 'bucket') {
    throw new SkepError('UNSUPPORTED_PARTITION_TRANSFORM', `A table cannot be partitioned by a transform (${name}).`, {
      sqlState: '0A000',
    });
  }
  return p.parenthesized(() => {
    const count = integerLiteral(p);
    p.expect(',');
    return { count, columns: p.list(() => declaredName(p)), sortColumns: [] };
  });
}

function partitioning(p: Parser): { columns: CreateTable['partitionBy']; buckets: BucketClause[] } {
  const at = p.offset;
  const items = p.parenthesizedList((): CreateTable['partitionBy'][number] | BucketClause => {
    const name = declaredName(p);
    if (p.at('(')) return transform(p, name);
    if (p.at('.')) throw new UnsupportedError('partitioning by a field of a struct');
    return atName(p) ? { name, type: dataType(p), comment: optionalComment(p) } : { name };
  });
  const columns = items.filter((item) => 'name' in item);
  if (new Set(columns.map(({ type }) => type === undefined)).size > 1) {
    p.invalid('Either all the columns of PARTITIONED BY have a type, or none has', at);
  }
  return { columns, buckets: items.filter((item) => 'count' in item) };
}

function sortColumn(p: Parser): string {
  const name = declaredName(p);
  if (p.at('DESC')) p.invalid('Buckets can only be sorted in ascending order');
  p.accept('ASC');
  return name;
}

function bucketing(p: Parser): BucketClause {
  const columns = identifierList(p);
  const sortColumns = p.accept('SORTED', 'BY') ? p.parenthesizedList(sortColumn) : [];
  p.expect('INTO');
  const count = integerLiteral(p);
  p.expect('BUCKETS');
  return { count, columns, sortColumns };
}

/** A hint to Hive's planner, which changes no answer and is not kept. */
export function skew(p: Parser): true {
  identifierList(p);
  p.expect('ON');
  p.parenthesizedList(() => p.expression());
  p.accept('STORED', 'AS', 'DIRECTORIES');
  return true;
}

export function checkFormat(p: Parser, format: Omit<FormatClauses, 'options'>, at: number): void {
  const { storedAs: file, rowFormat: row } = format;
  if (format.provider !== undefined && (row || file)) p.invalid('USING cannot come with ROW FORMAT or STORED AS', at);
  if (!row || file?.kind !== 'named') return;
  const allowed = row.serde === undefined ? ['textfile'] : ['textfile', 'sequencefile', 'rcfile'];
  if (!allowed.includes(file.name.toLowerCase())) {
    p.invalid(`This ROW FORMAT cannot be stored as ${file.name}, only as ${allowed.join(' or ')}`, at);
  }
}

const SHARED_CLAUSES = {
  rowFormat,
  storedAs,
  location: after('LOCATION', stringLiteral),
  properties: after('TBLPROPERTIES', properties),
};

function createTableLike(p: Parser, head: { name: Name; external: boolean; ifNotExists: boolean }): Statement {
  const at = p.offset;
  const source = qualifiedName(p);
  const clauses = unorderedClauses(p, { ...SHARED_CLAUSES, provider });
  checkFormat(p, clauses, at);
  return { kind: 'createTableLike', ...head, source, options: {}, properties: {}, ...clauses };
}

/** What follows the word TABLE. */
export function createTable(p: Parser, head: { external: boolean; replace: boolean; mustExist?: boolean }): Statement {
  const at = p.offset;
  const ignore = !head.replace && ifNotExists(p);
  const name = qualifiedName(p);
  const { external, mustExist } = head;
  if (!head.replace && p.accept('LIKE')) return createTableLike(p, { name, external, ifNotExists: ignore });
  const columns = p.at('(') && !atQuery(p, 1) ? p.parenthesizedList(columnDefinition) : [];
  const {
    skew: _skew,
    collation: _collation,
    partitions,
    clustering,
    ...clauses
  } = unorderedClauses(p, {
    ...SHARED_CLAUSES,
    provider,
    options: after('OPTIONS', properties),
    partitions: after('PARTITIONED BY', partitioning),
    clustering: after('CLUSTERED BY', bucketing),
    comment: optionalComment,
    skew: after('SKEWED BY', skew),
    collation: collationClause,
  });
  if (p.at('CLUSTER', 'BY')) throw new UnsupportedError('CLUSTER BY on a table', 'Use CLUSTERED BY … INTO n BUCKETS.');
  checkFormat(p, clauses, at);
  const buckets = [...(partitions?.buckets ?? []), ...(clustering ? [clustering] : [])];
  if (buckets.length > 1) p.invalid('A table can be dealt to buckets in only one way', at);
  const layout = { partitionBy: partitions?.columns ?? [], bucketing: buckets[0] };
  const query = p.accept('AS') || atQuery(p) ? p.query() : undefined;
  if (query && columns.length > 0) p.invalid('A table made from a query cannot list its columns', at);
  if (query && layout.partitionBy[0]?.type) {
    p.invalid('A table made from a query takes the names of its partition columns, without types', at);
  }
  const ifExists = head.replace ? 'replace' : ignore ? 'ignore' : 'error';
  const defaults = { options: {}, properties: {}, ...layout };
  return { kind: 'createTable', name, external, ifExists, mustExist, columns, ...defaults, ...clauses, query };
}
