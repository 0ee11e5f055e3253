// Names in the library's syntax trees that mean one view for good, whatever is registered under them later.
import type { Name } from '../sql/ast/expression.js';
import type { TemporaryView } from './host.js';

/** By the identity of the name, so that a view lives for as long as a tree refers to it. */
const views = new WeakMap<Name, TemporaryView>();

export function pinnedName(view: TemporaryView, name: Name = [view.name]): Name {
  views.set(name, view);
  return name;
}

export const pinnedView = (name: Name): TemporaryView | undefined => views.get(name);
