import type { Column } from '../../catalog/catalog.js';
import { type Listing, listingOf } from '../../commands/listing.js';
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
}

async function databasesOf({ schemaName }: MetadataRequest, listing: Listing): Promise<string[]> {
  return (await listing.databases()).filter(nameMatcher(schemaName));
}

async function relationsOf(request: MetadataRequest, listing: Listing): Promise<Relation[]> {
  const temporary = [...[GLOBAL_TEMP].filter(nameMatcher(request.schemaName)), null];
  const relations: Relation[] = [];
  for (const database of [...(await databasesOf(request, listing)), ...temporary]) {
    for (const { name, isView, comment } of await listing.relations(database)) {
      relations.push({ database, name, comment, type: isView ? 'VIEW' : 'TABLE' });
    }
  }
  const matches = nameMatcher(request.tableName);
  return relations.filter(({ name }) => matches(name));
}

async function tableRows(request: MetadataRequest, listing: Listing): Promise<Row[]> {
  // Tools made for Hive may ask by its own names for the types.
  const types = (request.tableTypes ?? []).map((type) =>
    type.toUpperCase().replace(/^(MANAGED|EXTERNAL|VIRTUAL)_/, ''),
  );
  return (await relationsOf(request, listing))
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

async function columnRows(request: MetadataRequest, listing: Listing, signal: AbortSignal): Promise<Row[]> {
  const matches = nameMatcher(request.columnName);
  const rows: Row[] = [];
  for (const [count, relation] of (await relationsOf(request, listing)).entries()) {
    // The embedded catalog answers without yielding, and there may be thousands of tables.
    if (count % 100 === 99) await new Promise(setImmediate);
    signal.throwIfAborted();
    const columns = await listing.columns(relation.database, relation.name);
    for (const [index, column] of columns.entries()) {
      if (matches(column.name)) rows.push(columnRow(relation, column, index));
    }
  }
  return rows;
}

/** As in Spark, built-in and temporary functions are listed under every schema that matches. */
async function functionRows(request: MetadataRequest, listing: Listing, session: Session): Promise<Row[]> {
  const shared = new Map<string, string>();
  for (const { name, aliases = [], signature, doc, hidden } of BUILTINS) {
    if (!hidden) for (const each of [name, ...aliases]) shared.set(each, `${each}(${signature}) - ${doc}`);
  }
  for (const name of session.functions.keys()) shared.set(name, '');
  const matches = nameMatcher(request.functionName);
  const rows: Row[] = [];
  for (const database of await databasesOf(request, listing)) {
    const names = new Set([...shared.keys(), ...(await listing.functions(database))]);
    for (const name of [...names].filter(matches).sort())
      rows.push(['', database, name, shared.get(name) ?? '', 0, name]);
  }
  return rows;
}

async function rowsOf(request: MetadataRequest, ctx: StatementContext): Promise<Row[]> {
  const listing = await listingOf(ctx);
  switch (request.kind) {
    case 'schemas': {
      const temporary = [GLOBAL_TEMP].filter(nameMatcher(request.schemaName));
      return [...(await databasesOf(request, listing)), ...temporary].map((name) => [name, '']);
    }
    case 'tables':
      return tableRows(request, listing);
    case 'columns':
      return columnRows(request, listing, ctx.signal);
    case 'functions':
      return functionRows(request, listing, ctx.session);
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
