import { expect, test } from 'vitest';
import { Session } from '../../src/commands/session.js';
import { scripts } from '../support/script.js';
import { runIn } from '../support/sql.js';

const skep = scripts({
  'a view means what it meant when it was made': [
    'CREATE DATABASE d',
    'USE d',
    'CREATE VIEW base AS SELECT 0 zero',
    'SET spark.sql.ansi.enabled=false',
    'CREATE VIEW lax AS SELECT 1 / zero q, "text" t FROM base',
    'RESET',
    'USE default',
    'SET spark.sql.ansi.doubleQuotedIdentifiers=true',
    'CREATE TEMP VIEW base AS SELECT 1 zero',
    ['FROM d.lax', 'NULL, text'],
    'RESET',
  ],
  'each schema mode follows a change in its own way': [
    'CREATE VIEW s AS SELECT 1 a',
    'CREATE VIEW compensated AS FROM s',
    'CREATE VIEW bound WITH SCHEMA BINDING AS FROM s',
    'CREATE VIEW retyped WITH SCHEMA TYPE EVOLUTION AS FROM s',
    'CREATE VIEW evolved WITH SCHEMA EVOLUTION AS FROM s',
    'ALTER VIEW s AS SELECT 2.5 a, 3 b',
    ['FROM compensated', '2'],
    ['FROM bound', '!CANNOT_UP_CAST_DATATYPE'],
    ['FROM retyped', '2.5'],
    ['DESCRIBE evolved', 'a, decimal(2,1), NULL; b, int, NULL'],
  ],
  'a bad view is refused, and the old one stays': [
    'CREATE VIEW v1 AS SELECT 1 a',
    'CREATE VIEW v2 AS FROM v1',
    ['CREATE OR REPLACE VIEW v1 AS FROM v2', '!RECURSIVE_VIEW'],
    ['CREATE OR REPLACE VIEW v1 AS FROM base', '!INVALID_TEMP_OBJ_REFERENCE'],
    ['CREATE OR REPLACE VIEW v1 (x, y) AS SELECT 1', '!CREATE_VIEW_COLUMN_ARITY_MISMATCH'],
    ['CREATE OR REPLACE VIEW v1 AS SELECT 1 a, 2 A', '!COLUMN_ALREADY_EXISTS'],
    ['CREATE VIEW v1 AS SELECT 2 a', '!TABLE_OR_VIEW_ALREADY_EXISTS'],
    'CREATE VIEW IF NOT EXISTS v1 AS SELECT 2 a',
    ['FROM v2', '1'],
  ],
  'view statements leave tables alone, and a temporary view may cover the table it reads': [
    'CREATE TABLE t AS SELECT 1 a',
    ['DROP VIEW t', '!WRONG_COMMAND_FOR_OBJECT_TYPE'],
    ['CREATE OR REPLACE VIEW t AS SELECT 1 a', '!EXPECT_VIEW_NOT_TABLE'],
    'CREATE TEMP VIEW t AS SELECT a + 1 a FROM t',
    ['FROM t', '2'],
    'ALTER VIEW t RENAME TO u',
    ['FROM t, u', '1, 2'],
  ],
  'a cached view that is replaced gives its new rows': [
    'CREATE VIEW c AS SELECT 1 a',
    'CACHE TABLE c',
    ['FROM c', '1'],
    'CREATE OR REPLACE VIEW c AS SELECT 2 a',
    ['FROM c', '2'],
  ],
});

test('other sessions see global temporary views, and only stored views outlive the server', async () => {
  await skep.run('CREATE GLOBAL TEMPORARY VIEW shared AS SELECT 5');
  await skep.run('CREATE TEMPORARY VIEW own AS SELECT 6');
  await skep.run('CREATE VIEW kept AS SELECT 7 a');
  const other = new Session(skep.runtime, 'other');
  expect((await runIn(other, 'FROM global_temp.shared')).rows).toEqual([[5]]);
  await expect(runIn(other, 'FROM own')).rejects.toThrow('TABLE_OR_VIEW_NOT_FOUND');
  await skep.restart();
  expect(await skep.text('FROM kept')).toBe('7');
  await expect(skep.run('FROM global_temp.shared')).rejects.toThrow('TABLE_OR_VIEW_NOT_FOUND');
});
