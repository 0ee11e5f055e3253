// The temporary views that frames stand on.
import { randomUUID } from 'node:crypto';
import type { TemporaryView } from '../analyzer/host.js';
import { pinnedName } from '../analyzer/pinned.js';
import type { StatementContext } from '../commands/session.js';
import type { DuckDatabase } from '../engine/duckdb/database.js';
import { newId } from '../plan/plan.js';
import type { Query } from '../sql/ast/query.js';
import { identifierSql } from '../sql/duckdb.js';
import type { Field } from '../types/data-type.js';
import { fieldsOf } from './reading.js';

/** Frees rows that were copied into the engine, once no frame or view can reach them. */
const copies = new FinalizationRegistry<{ duck: DuckDatabase; table: string }>(({ duck, table }) => {
  duck.dropTable(table).catch(() => undefined);
});

export function viewOf(name: string, columns: readonly Field[], source: TemporaryView['source']): TemporaryView {
  return { name, key: `${name}#${randomUUID()}`, columns, source };
}

export const queryOver = (view: TemporaryView): Extract<Query, { kind: 'table' }> => ({
  kind: 'table',
  name: pinnedName(view),
});

export async function viewOfQuery(name: string, query: Query, context: StatementContext): Promise<TemporaryView> {
  return viewOf(name, await fieldsOf(query, context), { kind: 'query', query });
}

/** A query over a table in the engine, which `create` makes. */
export async function copyOf(
  label: string,
  fields: readonly Field[],
  { session }: StatementContext,
  create: (duck: DuckDatabase, table: string) => Promise<void>,
): Promise<Query> {
  const { duck } = session.runtime;
  const table = `frame_${newId()}`;
  await create(duck, table);
  const source = { kind: 'native', sql: `SELECT * FROM ${identifierSql(table)}` } as const;
  copies.register(source, { duck, table });
  return queryOver(viewOf(label, fields, source));
}
