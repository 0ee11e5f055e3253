import { UnsupportedError } from '../../types/errors.js';
import type { ExplainMode, Statement } from '../ast/statement.js';
import { alterTable } from './alter-table.js';
import { ifExists, optionalStaticPartition } from './clauses.js';
import { createTable } from './create-table.js';
import { atName } from './keywords.js';
import { alterDatabase, analyze, cache, comment, createDatabase, refresh, repair } from './maintenance.js';
import { declaredName, qualifiedName } from './names.js';
import type { Parser } from './parser.js';
import { createFunction, createMacro, dropFunction, resources } from './routine.js';
import { declare, executeImmediate, reset, set } from './session.js';
import { acceptDatabase, describe, show } from './show.js';
import { alterView, createFileView, createView } from './view.js';
import { loadData, queryOrWrite } from './write.js';

/** Statements that are refused by name, by their first one or two words. */
const REFUSED = new Map(
  Object.entries({
    indexes: 'CREATE INDEX, DROP INDEX, ALTER INDEX, SHOW INDEX, SHOW INDEXES, SHOW FORMATTED',
    'roles and grants': 'GRANT, REVOKE, CREATE ROLE, DROP ROLE, SHOW GRANT, SHOW ROLE, SHOW ROLES, SHOW PRINCIPALS',
    transactions: 'START TRANSACTION, COMMIT, ROLLBACK, SHOW TRANSACTIONS, SHOW COMPACTIONS',
    locks: 'LOCK, UNLOCK, SHOW LOCKS',
    cursors: 'OPEN, FETCH, CLOSE',
    'stored procedures': 'CALL, SHOW PROCEDURES',
    'listing collations': 'SHOW COLLATIONS',
    'EXPORT and IMPORT of tables': 'EXPORT TABLE, IMPORT',
    "Hive's DFS command": 'DFS',
    'materialized views': 'CREATE MATERIALIZED, DROP MATERIALIZED, ALTER MATERIALIZED',
    'streaming tables and flows': 'CREATE STREAMING, CREATE FLOW',
  }).flatMap(([feature, starts]) => starts.split(', ').map((start) => [start, feature] as const)),
);

const acceptTemporary = (p: Parser): boolean => p.acceptAny('TEMPORARY', 'TEMP') !== undefined;

function createTemporaryTable(p: Parser): Statement {
  if (p.key(p.key(1) === '(' ? p.pastParentheses(1) : 1) !== 'USING') {
    throw new UnsupportedError('temporary tables', 'Use CREATE TEMPORARY VIEW, or CACHE TABLE … AS.');
  }
  return createFileView(p, { name: declaredName(p), global: false, replace: false });
}

function create(p: Parser): Statement {
  if (acceptDatabase(p)) return createDatabase(p);
  const replace = p.accept('OR', 'REPLACE');
  const global = p.accept('GLOBAL');
  const temporary = acceptTemporary(p);
  if (global && !(temporary && p.at('VIEW'))) p.unexpected('TEMPORARY VIEW');
  if (temporary && p.accept('MACRO')) return createMacro(p);
  const external = p.at('EXTERNAL', 'TABLE') && p.accept('EXTERNAL');
  switch (p.expectAny('TABLE', 'VIEW', 'FUNCTION')) {
    case 'TABLE':
      return temporary ? createTemporaryTable(p) : createTable(p, { external, replace });
    case 'VIEW':
      return createView(p, global ? 'global' : temporary ? 'temporary' : 'permanent', replace);
    case 'FUNCTION':
      return createFunction(p, temporary, replace);
  }
}

function drop(p: Parser): Statement {
  const target = (): { ifExists: boolean; name: readonly string[] } => ({
    ifExists: ifExists(p),
    name: qualifiedName(p),
  });
  if (acceptDatabase(p)) {
    return { kind: 'dropDatabase', ...target(), cascade: p.acceptAny('RESTRICT', 'CASCADE') === 'CASCADE' };
  }
  if (acceptTemporary(p)) {
    const kind = p.expectAny('FUNCTION', 'MACRO', 'VARIABLE', 'VAR');
    return kind.startsWith('VAR') ? { kind: 'dropVariable', ...target() } : dropFunction(p, true);
  }
  const kind = p.expectAny('TABLE', 'VIEW', 'FUNCTION');
  if (kind === 'FUNCTION') return dropFunction(p, false);
  return kind === 'VIEW'
    ? { kind: 'dropView', ...target() }
    : { kind: 'dropTable', ...target(), purge: p.accept('PURGE') };
}

function alter(p: Parser): Statement {
  if (acceptDatabase(p)) return alterDatabase(p);
  return p.expectAny('TABLE', 'VIEW') === 'TABLE' ? alterTable(p) : alterView(p);
}

function explain(p: Parser): Statement {
  if (p.at('LOGICAL')) throw new UnsupportedError('EXPLAIN LOGICAL', 'Use EXPLAIN EXTENDED.');
  const mode = (p.acceptAny('EXTENDED', 'FORMATTED', 'CODEGEN', 'COST') ?? 'simple').toLowerCase() as ExplainMode;
  return { kind: 'explain', mode, statement: p.nested(statement) };
}

function use(p: Parser): Statement {
  if (atName(p, 1)) acceptDatabase(p);
  return { kind: 'use', name: qualifiedName(p) };
}

/** The rule for what follows each statement's first words. */
const STATEMENTS = new Map<string, (p: Parser) => Statement>(
  Object.entries({
    CREATE: create,
    DROP: drop,
    ALTER: alter,
    'REPLACE TABLE': (p) => createTable(p, { external: false, replace: true, mustExist: true }),
    'TRUNCATE TABLE': (p) => ({ kind: 'truncateTable', name: qualifiedName(p), partition: optionalStaticPartition(p) }),
    'MSCK REPAIR': repair,
    REPAIR: repair,
    ANALYZE: analyze,
    COMMENT: comment,
    LOAD: loadData,
    CACHE: cache,
    'UNCACHE TABLE': (p) => ({
      kind: 'uncacheTable',
      ifExists: ifExists(p),
      name: qualifiedName(p),
      partition: optionalStaticPartition(p),
    }),
    'CLEAR CACHE': () => ({ kind: 'clearCache' }),
    REFRESH: refresh,
    EXPLAIN: explain,
    SHOW: show,
    DESCRIBE: describe,
    DESC: describe,
    USE: use,
    SET: set,
    RESET: reset,
    DECLARE: declare,
    EXECUTE: executeImmediate,
    ADD: (p) => resources(p, 'addResources'),
    LIST: (p) => resources(p, 'listResources'),
  } satisfies Record<string, (p: Parser) => Statement>),
);

export function statement(p: Parser): Statement {
  for (const start of [`${p.key()} ${p.key(1)}`, p.key()]) {
    const refused = REFUSED.get(start);
    if (refused) throw new UnsupportedError(`${refused} (${start})`);
    const rule = STATEMENTS.get(start);
    if (rule && p.accept(...start.split(' '))) return rule(p);
  }
  return queryOrWrite(p);
}
