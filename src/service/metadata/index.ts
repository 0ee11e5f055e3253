import type { TemporaryView } from '../../analyzer/host.js';
import type { Column } from '../../catalog/catalog.js';
import { rowsResult } from '../../commands/result.js';
import type { Session, StatementContext } from '../../commands/session.js';
import { BUILTINS } from '../../functions/registry.js';
import type { Result } from '../../types/batch.js';
import { typeSql } from '../../types/type-names.js';
import type { Row } from '../../types/value.js';
import { columnSize, decimalDigits, jdbcTypeCode, radixOf, typeInfoRows } from './jdbc-types.js';
import { LAYOUTS } from './layouts.js';
import { nameMatcher } from './pattern.js';

/** One of JDBC's metadata calls. The names are patterns. There is one catalog, so none is named. */
export interface MetadataRequest {
  readonly kind: keyof typeof LAYOUTS;
  readonly schemaName?: string;
  readonly tableName?: string;
  readonly columnName?: string;
  readonly functionName?: string;
  readonly tableTypes?: readonly string[];
}

const GLOBAL_TEMP = 'global_temp';

interface Relation {
  /** Null for a session's temporary view. */
  readonly database: string | null;
  readonly name: string;
  readonly type: 'TABLE' | 'VIEW';
  readonly comment?: string;
  /** Those of a stored table are read only when needed. */
  readonly columns?: readonly Column[];
}

async function databasesOf({ schemaName }: MetadataRequest, session: Session): Promise<string[]> {
  return (await session.runtime.catalog.listDatabases()).filter(nameMatcher(schemaName));
}

async function relationsOf(request: MetadataRequest, session: Session): Promise<Relation[]> {
  const { catalog, globalViews } = session.runtime;
  const relations: Relation[] = [];
  for (const database of await databasesOf(request, session)) {
    for (const { name, kind, comment } of await catalog.listTables(database)) {
      relations.push({ database, name, comment, type: kind === 'view' ? 'VIEW' : 'TABLE' });
    }
  }
  const addViews = (database: string | null, views: ReadonlyMap<string, TemporaryView>): void => {
    for (const [name, { comment, columns }] of views)
      relations.push({ database, name, comment, columns, type: 'VIEW' });
  };
  if (nameMatcher(request.schemaName)(GLOBAL_TEMP)) addViews(GLOBAL_TEMP, globalViews);
  addViews(null, session.views);
  const matches = nameMatcher(request.tableName);
  return relations.filter(({ name }) => matches(name));
}

async function tableRows(request: MetadataRequest, session: Session): Promise<Row[]> {
  // Tools made for Hive may ask by its own names for the types.
  const types = (request.tableTypes ?? []).map((type) =>
    type.toUpperCase().replace(/^(MANAGED|EXTERNAL|VIRTUAL)_/, ''),
  );
  return (await relationsOf(request, session))
    .filter(({ type }) => types.length === 0 || types.includes(type))
    .map(({ database, name, type, comment }) => ['', database, name, type, comment ?? '']);
}

function columnRow({ database, name: table }: Relation, column: Column, index: number): Row {
  const { name, type, comment = '', notNull } = column;
  const typing = [jdbcTypeCode(type), typeSql(type), columnSize(type), null, decimalDigits(type), radixOf(type)];
  const traits = [
    notNull ? 0 : 1,
    comment,
    column.default ?? null,
    null,
    null,
    null,
    index + 1,
    notNull ? 'NO' : 'YES',
  ];
  return [null, database, table, name, ...typing, ...traits, null, null, null, null, 'NO'];
}

async function columnRows(request: MetadataRequest, { session, signal }: StatementContext): Promise<Row[]> {
  const matches = nameMatcher(request.columnName);
  const rows: Row[] = [];
  for (const [count, relation] of (await relationsOf(request, session)).entries()) {
    // The embedded catalog answers without yielding, and there may be thousands of tables.
    if (count % 100 === 99) await new Promise(setImmediate);
    signal.throwIfAborted();
    const name = { database: relation.database ?? '', name: relation.name };
    const columns = relation.columns ?? (await session.runtime.catalog.getTable(name))?.columns ?? [];
    for (const [index, column] of columns.entries()) {
      if (matches(column.name)) rows.push(columnRow(relation, column, index));
    }
  }
  return rows;
}

/** As in Spark, built-in and temporary functions are listed under every schema that matches. */
async function functionRows(request: MetadataRequest, session: Session): Promise<Row[]> {
  const shared = new Map<string, string>();
  for (const { name, aliases = [], signature, doc, hidden } of BUILTINS) {
    if (!hidden) for (const each of [name, ...aliases]) shared.set(each, `${each}(${signature}) - ${doc}`);
  }
  for (const name of session.functions.keys()) shared.set(name, '');
  const matches = nameMatcher(request.functionName);
  const rows: Row[] = [];
  for (const database of await databasesOf(request, session)) {
    const names = new Set([...shared.keys(), ...(await session.runtime.catalog.listFunctions(database))]);
    for (const name of [...names].filter(matches).sort())
      rows.push(['', database, name, shared.get(name) ?? '', 0, name]);
  }
  return rows;
}

async function rowsOf(request: MetadataRequest, ctx: StatementContext): Promise<Row[]> {
  switch (request.kind) {
    case 'schemas': {
      const temporary = [GLOBAL_TEMP].filter(nameMatcher(request.schemaName));
      return [...(await databasesOf(request, ctx.session)), ...temporary].map((name) => [name, '']);
    }
    case 'tables':
      return tableRows(request, ctx.session);
    case 'columns':
      return columnRows(request, ctx);
    case 'functions':
      return functionRows(request, ctx.session);
    case 'tableTypes':
      return [['TABLE'], ['VIEW']];
    case 'typeInfo':
      return typeInfoRows();
    case 'catalogs':
    case 'primaryKeys':
    case 'crossReference':
      return [];
  }
}

/** A row that is shorter than its layout ends in NULLs. */
export async function describeCatalog(request: MetadataRequest, ctx: StatementContext): Promise<Result> {
  return rowsResult([...LAYOUTS[request.kind]], await rowsOf(request, ctx));
}
