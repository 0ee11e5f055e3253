// Tab: commands, keywords, and the names that the connection's catalog holds.
import { tokenize } from '../../sql/lexer.js';
import { RESERVED_WORDS } from '../../sql/parser/keywords.js';
import { printableLine } from '../../types/printable.js';
import { quoteIfNeeded, quoteName } from '../../types/type-names.js';
import { type CatalogRequest, type Connection, quietly } from './connection.js';

const STATEMENT_WORDS =
  `ADD ALTER ANALYZE ANTI ASC BETWEEN BIGINT BOOLEAN BY CACHE CLUSTER COLUMNS COMMENT CUBE DATABASE
  DATABASES DATE DECIMAL DECLARE DELETE DELIMITED DESC DESCRIBE DIRECTORY DISTRIBUTE DOUBLE DROP EXISTS EXPLAIN EXTENDED
  EXTERNAL FORMAT FORMATTED FUNCTION FUNCTIONS GROUPING IF INPATH INSERT INT INTERVAL LIKE LIMIT LOAD LOCAL LOCATION MERGE
  OPTIONS OVER OVERWRITE PARTITION PARTITIONED PARTITIONS PIVOT QUALIFY REFRESH RENAME REPAIR REPLACE RESET RLIKE ROLLUP
  ROW SEMI SET SHOW SORT STORED STRING TABLES TABLESAMPLE TBLPROPERTIES TEMPORARY TIMESTAMP TRUE TRUNCATE UNCACHE UNPIVOT
  UPDATE USE VALUES VIEW VIEWS WINDOW`.split(/\s+/);

const KEYWORDS = [...RESERVED_WORDS, ...STATEMENT_WORDS];
const BEFORE_TABLE = /(?:\b(?:from|join|table|into|view|update|describe|desc|use)|^!\w+)\s+$/i;
const LAST_WORD = /(?:([\p{L}\d_]+|`[^`]+`)\.)?([\p{L}\d_]*)$/u;
const LAST_OPEN_QUOTE = /(?:([\p{L}\d_]+|`[^`]+`)\.)?(`[^`]*)$/u;

/** A statement that names no table yet is offered the columns of all, if there are this few. */
const FEW_TABLES = 30;

/** Where GetTables and GetColumns put the names. */
const [TABLE_NAME, COLUMN_NAME] = [2, 3];

const startsWith = (name: string, prefix: string): boolean => name.toLowerCase().startsWith(prefix.toLowerCase());

/** Every candidate begins as it was typed, or the editor would delete what they do not share. */
function candidates(word: string, names: readonly string[], keywords: readonly string[]): string[] {
  const asTyped = (name: string): string => word + name.slice(word.length);
  const safe = [...new Set(names)].filter((name) => printableLine(name) === name);
  if (word.startsWith('`')) {
    return safe.flatMap((name) => (startsWith(quoteName(name), word) ? asTyped(quoteName(name)) : []));
  }
  const fitting = safe.filter((name) => startsWith(name, word));
  const words = keywords.map((keyword) => (word === word.toUpperCase() ? keyword : keyword.toLowerCase()));
  const plain = [...fitting.filter((name) => quoteIfNeeded(name) === name), ...words];
  const found = [...new Set(plain.filter((name) => startsWith(name, word)).map(asTyped))].sort();
  return found.length > 0 ? found : fitting.slice(0, 1).map(quoteName);
}

export class Completer {
  readonly #connection: Connection | undefined;
  readonly #database: string;
  readonly #known = new Map<string, Promise<string[]>>();

  /** It keeps what it learns, so it serves until a statement runs. */
  constructor(connection: Connection | undefined, database: string) {
    this.#connection = connection;
    this.#database = database;
  }

  /** `statement` is all that has been typed of it, and `before` its last line up to the cursor. */
  async complete(before: string, statement: string, commands: readonly string[]): Promise<[string[], string]> {
    if (/^!\w*$/.test(before)) return [commands.filter((name) => name.startsWith(before)), before];
    const isQuoting = before.split('`').length % 2 === 0;
    const [whole = '', qualifier, word = ''] = (isQuoting ? LAST_OPEN_QUOTE : LAST_WORD).exec(before.slice(-300)) ?? [];
    const wantsTable = BEFORE_TABLE.test(before.slice(0, before.length - whole.length));
    if (qualifier !== undefined) {
      const owner = qualifier.replaceAll('`', '').toLowerCase();
      const isDatabase = (await this.#databases()).includes(owner);
      const names = isDatabase ? await this.#tables(owner) : wantsTable ? [] : await this.#columns(statement, owner);
      return [candidates(word, names, []), word];
    }
    const tables = await this.#tables(this.#database);
    const found = wantsTable ? candidates(word, [...tables, ...(await this.#databases())], []) : [];
    if (found.length > 0) return [found, word];
    const columns = await this.#columns(statement);
    return [word ? candidates(word, [...columns, ...tables], KEYWORDS) : candidates(word, columns, []), word];
  }

  #remembered(key: string, load: (connection: Connection) => Promise<string[]>): Promise<string[]> {
    if (!this.#connection) return Promise.resolve([]);
    // A catalog that cannot be read offers nothing.
    const names = this.#known.get(key) ?? load(this.#connection).catch(() => []);
    this.#known.set(key, names);
    return names;
  }

  #listed(request: CatalogRequest, position: number): Promise<string[]> {
    return this.#remembered(JSON.stringify(request), async (connection) =>
      (await quietly((watcher) => connection.describe(request, watcher))).map((row) => String(row[position])),
    );
  }

  #databases(): Promise<string[]> {
    return this.#remembered('databases', async (connection) =>
      (await quietly((watcher) => connection.execute('SHOW DATABASES', watcher))).map(([name]) => String(name)),
    );
  }

  #tables(schemaName: string): Promise<string[]> {
    return this.#listed({ kind: 'tables', schemaName, tableName: '%' }, TABLE_NAME);
  }

  /** The columns of the tables that a statement names; with `owner`, only of the one with that name or alias. */
  async #columns(statement: string, owner?: string): Promise<string[]> {
    const words = tokenize(statement).map(({ text }) => text.replaceAll('`', '').toLowerCase());
    const [databases, local] = [await this.#databases(), await this.#tables(this.#database)];
    let tables = words.flatMap((tableName, i) => {
      const schemaName = words[i - 1] === '.' ? words[i - 2] : local.includes(tableName) ? this.#database : undefined;
      const alias = words[i + (words[i + 1] === 'as' ? 2 : 1)];
      const fits = owner === undefined || owner === tableName || owner === alias;
      return schemaName && tableName && fits && databases.includes(schemaName) ? [{ schemaName, tableName }] : [];
    });
    if (tables.length === 0 && local.length <= FEW_TABLES) tables = [{ schemaName: this.#database, tableName: '%' }];
    const lists = await Promise.all(tables.map((table) => this.#listed({ kind: 'columns', ...table }, COLUMN_NAME)));
    return lists.flat();
  }
}
