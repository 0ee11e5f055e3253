// Databases, statistics, repair, the cache and comments.
import type { DatabaseStatement, Statement } from '../ast/statement.js';
import {
  after,
  ifNotExists,
  optionalPartition,
  optionalStaticPartition,
  properties,
  propertyKey,
  unorderedClauses,
} from './clauses.js';
import { collationClause } from './create-table.js';
import { atName, atQuery } from './keywords.js';
import { atString, stringLiteral } from './literals.js';
import { identifier, qualifiedName } from './names.js';
import type { Parser } from './parser.js';
import { acceptDatabase } from './show.js';
import { optionalComment } from './types.js';

export function createDatabase(p: Parser): Statement {
  const head = { ifNotExists: ifNotExists(p), name: qualifiedName(p) };
  const clauses = unorderedClauses(p, {
    comment: optionalComment,
    location: after('LOCATION', stringLiteral),
    properties: after('WITH', () => p.expectAny('DBPROPERTIES', 'PROPERTIES') && properties(p)),
    collation: collationClause,
  });
  const { comment, location } = clauses;
  return { kind: 'createDatabase', ...head, comment, location, properties: clauses.properties ?? {} };
}

function databaseAlteration(p: Parser): Extract<DatabaseStatement, { kind: 'alterDatabase' }>['action'] {
  collationClause(p);
  const unset = p.expectAny('SET', 'UNSET') === 'UNSET';
  if (!unset && p.accept('LOCATION')) return { kind: 'setLocation', location: stringLiteral(p) };
  if (!unset && p.accept('OWNER')) {
    if (atName(p, 1)) p.expectAny('USER', 'ROLE', 'GROUP');
    return { kind: 'setOwner', owner: identifier(p) };
  }
  p.expectAny('DBPROPERTIES', 'PROPERTIES');
  if (unset) return { kind: 'unsetProperties', keys: p.parenthesizedList(propertyKey) };
  return { kind: 'setProperties', properties: properties(p) };
}

export const alterDatabase = (p: Parser): Statement => ({
  kind: 'alterDatabase',
  name: qualifiedName(p),
  action: databaseAlteration(p),
});

function noScan(p: Parser): boolean {
  p.expect('COMPUTE', 'STATISTICS');
  if (atName(p) && !p.at('NOSCAN') && !p.at('FOR')) {
    p.fail('INVALID_SQL_SYNTAX.ANALYZE_TABLE_UNEXPECTED_NOSCAN', 'Only NOSCAN or FOR may follow COMPUTE STATISTICS');
  }
  return p.accept('NOSCAN');
}

export function analyze(p: Parser): Statement {
  if (p.expectAny('TABLE', 'TABLES') === 'TABLES') {
    return { kind: 'analyzeTables', database: p.acceptAny('FROM', 'IN') && qualifiedName(p), noScan: noScan(p) };
  }
  const table = {
    kind: 'analyzeTable',
    name: qualifiedName(p),
    partition: optionalPartition(p),
    noScan: noScan(p),
  } as const;
  if (table.noScan || !p.accept('FOR')) return table;
  const all = p.accept('ALL');
  p.expect('COLUMNS');
  return { ...table, columns: all || p.atEnd() ? 'all' : p.list(identifier) };
}

export function repair(p: Parser): Statement {
  p.expect('TABLE');
  const name = qualifiedName(p);
  const mode = p.acceptAny('ADD', 'DROP', 'SYNC');
  if (mode) p.expect('PARTITIONS');
  return { kind: 'repairTable', name, add: mode !== 'DROP', drop: mode === 'DROP' || mode === 'SYNC' };
}

export function cache(p: Parser): Statement {
  const lazy = p.accept('LAZY');
  p.expect('TABLE');
  const at = p.offset;
  const name = qualifiedName(p);
  const partition = optionalStaticPartition(p);
  const options = p.accept('OPTIONS') ? properties(p) : {};
  const query = !partition && (p.accept('AS') || atQuery(p)) ? p.sourced(() => p.query()) : undefined;
  if (query && name.length > 1) p.invalid('CACHE TABLE … AS makes a temporary view, which belongs to no database', at);
  return { kind: 'cacheTable', name, lazy, partition, options, query };
}

export function refresh(p: Parser): Statement {
  if (p.accept('TABLE')) return { kind: 'refreshTable', name: qualifiedName(p), partition: optionalStaticPartition(p) };
  if (p.accept('FUNCTION')) return { kind: 'refreshFunction', name: qualifiedName(p) };
  const quoted = atString(p);
  const path = quoted ? stringLiteral(p) : p.remainder();
  if (path === '') p.fail('INVALID_SQL_SYNTAX.EMPTY_REFRESH_RESOURCE_PATH', 'REFRESH needs TABLE, FUNCTION or a path');
  if (!quoted && /\s/.test(path)) {
    p.fail('INVALID_SQL_SYNTAX.INVALID_REFRESH_RESOURCE_PATH', 'A path with spaces must be in quotes');
  }
  return { kind: 'refreshPath', path };
}

export function comment(p: Parser): Statement {
  p.expect('ON');
  const target = acceptDatabase(p) ? 'DATABASE' : p.expectAny('TABLE', 'COLUMN');
  const at = p.offset;
  const name = qualifiedName(p);
  p.expect('IS');
  const text = p.accept('NULL') ? '' : stringLiteral(p);
  if (target === 'DATABASE') return { kind: 'alterDatabase', name, action: { kind: 'setComment', comment: text } };
  if (target === 'TABLE')
    return { kind: 'alterTable', name, action: { kind: 'setProperties', properties: { comment: text } } };
  if (name.length < 2) {
    p.fail('INVALID_SQL_SYNTAX.COMMENT_ON_COLUMN_INCORRECT_IDENTIFIER', 'Name the column as table.column', at);
  }
  const changes = [{ column: name.slice(-1), comment: text }];
  return { kind: 'alterTable', name: name.slice(0, -1), action: { kind: 'changeColumns', changes } };
}
