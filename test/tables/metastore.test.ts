import { expect, test } from 'vitest';
import { Sqlite } from '../../src/catalog/sqlite/driver.js';
import { MIGRATIONS, migrate } from '../../src/catalog/sqlite/schema.js';

const versionOf = (sqlite) => sqlite.first('PRAGMA user_version').user_version;

test('a migration keeps the records, and happens whole or not at all', () => {
  const sqlite = new Sqlite(':memory:');
  migrate(sqlite);
  const next = 'ALTER TABLE databases ADD COLUMN note TEXT';
  expect(() => migrate(sqlite, [...MIGRATIONS, next, 'NOT SQL'])).toThrow();
  expect(versionOf(sqlite)).toBe(MIGRATIONS.length);
  migrate(sqlite, [...MIGRATIONS, next]);
  expect(sqlite.all('SELECT name, note FROM databases')).toEqual([{ name: 'default', note: null }]);
  expect(() => migrate(sqlite)).toThrow('METASTORE_TOO_NEW');
  sqlite.close();
});
