import { SkepError } from '../../types/errors.js';
import type { Sqlite } from './driver.js';

/** Script n takes the schema from version n to n + 1. Append; never edit one that was released. */
export const MIGRATIONS: readonly string[] = [
  `CREATE TABLE databases (name TEXT PRIMARY KEY, record TEXT NOT NULL);
   INSERT INTO databases VALUES
     ('default', '{"name":"default","location":"","comment":"Default Hive database","owner":"public","properties":{}}');

   CREATE TABLE tables (
     id INTEGER PRIMARY KEY,
     db TEXT NOT NULL REFERENCES databases ON DELETE CASCADE,
     name TEXT NOT NULL,
     kind TEXT NOT NULL,
     comment TEXT,
     record TEXT NOT NULL,
     UNIQUE (db, name));

   CREATE TABLE partitions (
     id INTEGER PRIMARY KEY,
     table_id INTEGER NOT NULL REFERENCES tables ON DELETE CASCADE,
     key TEXT NOT NULL,
     record TEXT NOT NULL,
     UNIQUE (table_id, key));

   CREATE TABLE partition_values (
     partition_id INTEGER NOT NULL REFERENCES partitions ON DELETE CASCADE,
     position INTEGER NOT NULL,
     table_id INTEGER NOT NULL,
     value,
     PRIMARY KEY (partition_id, position)) WITHOUT ROWID;
   CREATE INDEX partition_search ON partition_values (table_id, position, value);

   CREATE TABLE functions (
     db TEXT NOT NULL REFERENCES databases ON DELETE CASCADE,
     name TEXT NOT NULL,
     record TEXT NOT NULL,
     PRIMARY KEY (db, name));`,
];

/** Brings the schema up to date, all at once or not at all. */
export function migrate(sqlite: Sqlite, migrations: readonly string[] = MIGRATIONS): void {
  const version = (): number => sqlite.first<{ user_version: number }>('PRAGMA user_version')?.user_version ?? 0;
  if (version() === migrations.length) return;
  sqlite.transaction(() => {
    const found = version();
    if (found > migrations.length) {
      throw new SkepError(
        'METASTORE_TOO_NEW',
        `The metastore has schema version ${found}, and this Skep knows up to ${migrations.length}. Upgrade Skep.`,
      );
    }
    for (const script of migrations.slice(found)) sqlite.exec(script);
    sqlite.exec(`PRAGMA user_version = ${migrations.length}`);
  });
}
