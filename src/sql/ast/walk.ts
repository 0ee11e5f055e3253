import type { Expression } from './expression.js';

type Node = { readonly kind: string };

/** Every node of a syntax tree, the root included, in no set order. Literal values and types are not entered. */
export function* nodesIn(root: object, { subqueries = true } = {}): Generator<Node> {
  const pending: unknown[] = [root];
  while (pending.length > 0) {
    const value = pending.pop();
    if (typeof value !== 'object' || value === null) continue;
    if ('kind' in value) yield value as Node;
    if ('kind' in value && value.kind === 'literal') continue;
    for (const [key, child] of Object.entries(value))
      if (key !== 'type' && (subqueries || key !== 'query')) pending.push(child);
  }
}

export const hasSubquery = (expression: Expression): boolean =>
  [...nodesIn(expression)].some(({ kind }) => kind === 'subquery' || kind === 'exists' || kind === 'inQuery');

/** The bare word DEFAULT. */
export function isDefaultMarker(node: Node): boolean {
  const column = node as Expression;
  return column.kind === 'column' && !column.backquoted && column.name.join('.').toUpperCase() === 'DEFAULT';
}
