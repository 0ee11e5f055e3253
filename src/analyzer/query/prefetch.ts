import type { TableName } from '../../catalog/catalog.js';
import type { Query } from '../../sql/ast/query.js';
import type { Context } from '../context.js';
import { storedName } from '../names.js';

/** Asks for every table a query names in one go, so that analysis need not stop at each. */
export function prefetchTables(query: Query, { analysis, env, stored }: Context): void {
  const names: TableName[] = [];
  const defined = new Set<string>();
  const pending: object[] = [query];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const part = node as Query | { readonly kind: 'literal' };
    if (part.kind === 'literal') continue;
    if (part.kind === 'with') for (const table of part.tables) defined.add(table.name.toLowerCase());
    if (part.kind === 'table') {
      const word = part.name.join('.').toLowerCase();
      const name = storedName(part.name, env.database);
      if (name && !defined.has(word) && (stored || !analysis.host.temporaryView(word, false))) names.push(name);
    }
    for (const child of Object.values(node)) if (child && typeof child === 'object') pending.push(child);
  }
  analysis.lookups.prefetch(names);
}
