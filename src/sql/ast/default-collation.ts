import { withCollation } from '../../types/collation.js';
import { mapLeafTypes, STRING } from '../../types/data-type.js';
import type { Expression } from './expression.js';
import type { Query } from './query.js';

/** Where a view keeps its DEFAULT COLLATION, among its settings. */
export const VIEW_COLLATION = 'skep.view.defaultCollation';

/** The query with a collation for its string literals, and for its casts to a STRING that names none. */
export function withDefaultCollation(query: Query, collation: string | undefined): Query {
  if (collation === undefined) return query;
  const collated = withCollation(STRING, collation);
  const visit = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(visit);
    if (typeof value !== 'object' || value === null) return value;
    const node = value as Expression;
    if (node.kind === 'literal') return node.type.kind === 'string' ? { ...node, type: collated } : node;
    if (node.kind === 'cast') {
      const type = mapLeafTypes(node.type, (leaf) => (leaf === STRING ? collated : leaf));
      return { ...node, type, value: visit(node.value) };
    }
    return Object.fromEntries(Object.entries(value).map(([key, child]) => [key, visit(child)]));
  };
  return visit(query) as Query;
}
