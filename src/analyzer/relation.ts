import { reference } from '../plan/build.js';
import { type Attribute, computed, type Plan } from '../plan/plan.js';
import { kept, oneRow, project } from '../plan/relational.js';
import type { Name } from '../sql/ast/expression.js';
import { at, SkepError } from '../types/errors.js';
import type { Column, Relation } from './context.js';

export const columnOf = (attribute: Attribute, qualifier: Name = []): Column => ({
  name: attribute.name,
  qualifier,
  attribute,
  origin: attribute.id,
});

export const relationOver = (plan: Plan, qualifier: Name = []): Relation => ({
  plan,
  columns: plan.output.map((attribute) => columnOf(attribute, qualifier)),
  hidden: [],
});

export const noInput = (): Relation => relationOver(oneRow());

/** A plan whose output is exactly the relation's visible columns, under their names. */
export function planOf({ plan, columns }: Relation): Plan {
  const matches = ({ attribute, name }: Column, i: number): boolean =>
    attribute.id === plan.output[i]?.id && name === plan.output[i].name;
  if (columns.length === plan.output.length && columns.every(matches)) return plan;
  const seen = new Set<number>();
  const output = columns.map(({ attribute, name }) => {
    const column = seen.has(attribute.id) ? computed(name, reference(attribute)) : kept({ ...attribute, name });
    seen.add(attribute.id);
    return column;
  });
  return project(plan, output);
}

/** Gives the columns new names, by position. */
export function renamed(input: Relation, names: readonly string[], errorClass = 'ASSIGNMENT_ARITY_MISMATCH'): Relation {
  if (!names.length) return input;
  if (names.length !== input.columns.length) {
    throw new SkepError(errorClass, `${names.length} column name(s) were given for ${input.columns.length} column(s).`);
  }
  const columns = input.columns.map(({ attribute, qualifier }, i) => ({
    ...columnOf(attribute, qualifier),
    name: at(names, i),
  }));
  return { ...input, columns };
}
