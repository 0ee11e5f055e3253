import { withoutNegativeZero, withSortedMaps } from '../../functions/collection/canonical.js';
import { apply, reference } from '../../plan/build.js';
import { equivalence } from '../../plan/equivalence.js';
import type { Apply, Expr } from '../../plan/expr.js';
import { type Attribute, attribute, type Computed, computed, type Plan } from '../../plan/plan.js';
import { kept } from '../../plan/relational.js';
import { mapChildren, outerColumnsOf, rewriter } from '../../plan/traverse.js';
import { BIGINT, TINYINT } from '../../types/data-type.js';
import { at, SkepError } from '../../types/errors.js';
import { isGrouping, misplacedGrouping } from '../checks.js';
import { collatedAggregation } from './collated.js';
import type { Grouping } from './group-by.js';

/** Moves expressions from before a grouping to after it, gathering the aggregates they need. */
export class Aggregator {
  readonly #input: Plan;
  readonly #sets: Grouping['sets'];
  readonly #numberOf = equivalence();
  readonly #keys = new Map<number, Computed>();
  readonly #aggregates = new Map<number, Computed>();
  /** Columns of the input that the grouping removes. */
  readonly #lost: Map<number, Attribute>;
  #groupingId: Attribute | undefined;

  constructor(input: Plan, { keys, sets }: Grouping) {
    this.#input = input;
    this.#sets = sets;
    this.#lost = new Map(input.output.map((column) => [column.id, column]));
    for (const key of keys) {
      // A plain column keeps its id, so that subqueries above the grouping can go on reading it.
      const value = withSortedMaps(key);
      const column = value.kind === 'column' ? this.#lost.get(value.id) : undefined;
      this.#keys.set(this.#numberOf(key), column ? kept(column) : computed(key.text, value));
      if (column) this.#lost.delete(column.id);
    }
  }

  isKey(expr: Expr): boolean {
    return this.#keys.has(this.#numberOf(expr));
  }

  /** `ungrouped` makes the error for a column that is neither grouped nor aggregated. */
  above(expr: Expr, ungrouped: (column: Attribute) => SkepError = this.#missing): Expr {
    return rewriter((node, recurse) => {
      if (node.kind === 'literal') return node;
      const key = this.#keys.get(this.#numberOf(node));
      if (key) return withoutNegativeZero(reference(key));
      if (node.kind === 'aggregate') return this.#aggregate(node);
      if (node.kind === 'apply' && isGrouping(node)) return this.#grouping(node);
      const read = node.kind === 'column' ? [node.id] : node.kind === 'subquery' ? outerColumnsOf(node.plan) : [];
      for (const id of read) {
        const column = this.#lost.get(id);
        if (column) throw node.kind === 'subquery' ? ungroupedInSubquery(column) : ungrouped(column);
      }
      return mapChildren(node, recurse);
    })(expr);
  }

  plan(lifted: readonly Computed[]): Plan {
    const keys = [...this.#keys.values()];
    const aggregates = [...this.#aggregates.values(), ...lifted];
    const groupingId = this.#groupingId;
    const output = [...keys, ...aggregates, ...(groupingId ? [groupingId] : [])];
    return collatedAggregation({
      kind: 'aggregate',
      input: this.#input,
      keys,
      aggregates,
      sets: this.#sets,
      groupingId,
      output,
    });
  }

  readonly #missing = ({ name }: Attribute): SkepError =>
    this.#keys.size
      ? new SkepError(
          'MISSING_AGGREGATION',
          `The column "${name}" is neither in GROUP BY nor aggregated. Add it there, or use any_value(${name}).`,
        )
      : new SkepError('MISSING_GROUP_BY', `The query aggregates, so it needs a GROUP BY to select "${name}".`);

  #aggregate(call: Expr): Expr {
    const number = this.#numberOf(call);
    if (!this.#aggregates.has(number)) this.#aggregates.set(number, computed(call.text, call));
    return reference(this.#aggregates.get(number) as Computed);
  }

  #grouping({ op, args }: Apply): Expr {
    if (!this.#sets) throw misplacedGrouping();
    this.#groupingId ??= attribute('grouping_id()', BIGINT);
    const id = reference(this.#groupingId);
    const numbers = [...this.#keys.keys()];
    const positions = args.map((arg) => numbers.indexOf(this.#numberOf(arg)));
    if (op === 'grouping_id') {
      if (!args.length || (args.length === numbers.length && positions.every((position, i) => position === i)))
        return id;
      throw new SkepError(
        'GROUPING_ID_COLUMN_MISMATCH',
        'grouping_id() must list all the grouping columns, in their order.',
      );
    }
    const position = at(positions, 0);
    if (position < 0)
      throw new SkepError('GROUPING_COLUMN_MISMATCH', `"${args[0]?.text}" is not one of the grouping columns.`);
    return apply('bit', [id], TINYINT, (bits) => `CAST((${bits} >> ${numbers.length - 1 - position}) & 1 AS TINYINT)`);
  }
}

const ungroupedInSubquery = ({ name }: Attribute): SkepError =>
  new SkepError(
    'SCALAR_SUBQUERY_IS_IN_GROUP_BY_OR_AGGREGATE_FUNCTION',
    `A subquery reads "${name}", which is neither in GROUP BY nor aggregated.`,
  );
