// SHOW and DESCRIBE.
import { UnsupportedError } from '../../types/errors.js';
import type { Name } from '../ast/expression.js';
import type { Statement } from '../ast/statement.js';
import { optionalStaticPartition, propertyKey } from './clauses.js';
import { atName, atQuery } from './keywords.js';
import { atString, stringLiteral } from './literals.js';
import { qualifiedName } from './names.js';
import type { Parser } from './parser.js';

/** The word DATABASE or one of its synonyms. */
export const acceptDatabase = (p: Parser): boolean => p.acceptAny('DATABASE', 'SCHEMA', 'NAMESPACE') !== undefined;

const within = (p: Parser): Name | undefined => (p.acceptAny('FROM', 'IN') ? qualifiedName(p) : undefined);

const pattern = (p: Parser): string | undefined => (p.accept('LIKE') || atString(p) ? stringLiteral(p) : undefined);

function showFunctions(p: Parser): Statement {
  const scope = p.at('FUNCTIONS') ? 'all' : p.next().text.toLowerCase();
  if (scope !== 'all' && scope !== 'user' && scope !== 'system') {
    p.fail('INVALID_SQL_SYNTAX.SHOW_FUNCTIONS_INVALID_SCOPE', 'SHOW FUNCTIONS takes ALL, USER or SYSTEM');
  }
  p.next();
  const database = within(p);
  p.accept('LIKE');
  if (!atName(p)) return { kind: 'showFunctions', scope, database, pattern: pattern(p) };
  if (database) p.fail('INVALID_SQL_SYNTAX.SHOW_FUNCTIONS_INVALID_PATTERN', 'The pattern must be a string');
  const name = qualifiedName(p);
  return {
    kind: 'showFunctions',
    scope,
    database: name.length > 1 ? name.slice(0, -1) : undefined,
    pattern: name.at(-1),
  };
}

function showTableExtended(p: Parser): Statement {
  const database = within(p);
  p.expect('LIKE');
  return { kind: 'showTableExtended', database, pattern: stringLiteral(p), partition: optionalStaticPartition(p) };
}

export function show(p: Parser): Statement {
  if (p.at('FUNCTIONS') || (p.key(1) === 'FUNCTIONS' && atName(p))) return showFunctions(p);
  if (p.acceptAny('DATABASES', 'SCHEMAS', 'NAMESPACES')) {
    return { kind: 'showDatabases', within: within(p), pattern: pattern(p) };
  }
  if (p.accept('TABLES')) {
    return { kind: 'showTables', database: within(p), pattern: pattern(p), json: p.accept('AS', 'JSON') || undefined };
  }
  if (p.accept('VIEWS')) return { kind: 'showViews', database: within(p), pattern: pattern(p) };
  if (p.accept('CATALOGS')) return { kind: 'showCatalogs', pattern: pattern(p) };
  if (p.accept('TABLE', 'EXTENDED')) return showTableExtended(p);
  if (p.accept('CURRENT') && acceptDatabase(p)) return { kind: 'showCurrentDatabase' };
  if (p.accept('TBLPROPERTIES')) {
    return {
      kind: 'showProperties',
      name: qualifiedName(p),
      key: p.at('(') ? p.parenthesized(propertyKey) : undefined,
    };
  }
  if (p.accept('COLUMNS')) return { kind: 'showColumns', name: within(p) ?? p.unexpected('FROM'), database: within(p) };
  if (p.accept('PARTITIONS')) {
    return { kind: 'showPartitions', name: qualifiedName(p), partition: optionalStaticPartition(p) };
  }
  if (p.accept('CREATE', 'TABLE')) {
    return { kind: 'showCreateTable', name: qualifiedName(p), asSerde: p.accept('AS', 'SERDE') };
  }
  return p.unexpected();
}

/** The name of a function may be an operator, or be written as a string. */
function describedFunction(p: Parser): Name {
  if (atName(p)) return qualifiedName(p);
  return atString(p) ? [stringLiteral(p)] : [p.remainder() || p.unexpected('a function')];
}

export function describe(p: Parser): Statement {
  // Each of these words may also be the name of a table.
  const isKeyword = (): boolean => !p.atEnd(1) && p.key(1) !== '.';
  const extended = (): boolean => isKeyword() && p.acceptAny('EXTENDED', 'FORMATTED') !== undefined;
  if (isKeyword()) {
    if (p.accept('FUNCTION')) return { kind: 'describeFunction', extended: extended(), name: describedFunction(p) };
    if (acceptDatabase(p)) return { kind: 'describeDatabase', extended: extended(), name: qualifiedName(p) };
    if (p.at('PROCEDURE')) throw new UnsupportedError('stored procedures');
    if (p.accept('QUERY') || (!p.accept('TABLE') && atQuery(p))) return { kind: 'describeQuery', query: p.query() };
  }
  const table = { extended: extended(), name: qualifiedName(p), partition: optionalStaticPartition(p) };
  const column = atName(p) && !p.at('AS', 'JSON') ? qualifiedName(p) : undefined;
  const json = p.accept('AS', 'JSON');
  if (!p.atEnd()) p.unexpected();
  if (json && !table.extended) p.fail('DESCRIBE_JSON_NOT_EXTENDED', 'AS JSON needs DESCRIBE EXTENDED');
  if (column && json) p.fail('UNSUPPORTED_FEATURE.DESC_TABLE_COLUMN_JSON', 'A column cannot be described AS JSON');
  if (column && table.partition) {
    p.fail('UNSUPPORTED_FEATURE.DESC_TABLE_COLUMN_PARTITION', 'A column cannot be described for one partition');
  }
  return { kind: 'describeTable', ...table, column, json };
}
