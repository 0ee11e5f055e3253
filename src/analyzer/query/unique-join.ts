import { booleanLiteral, reference } from '../../plan/build.js';
import type { Expr } from '../../plan/expr.js';
import { computed } from '../../plan/plan.js';
import { extend, filter } from '../../plan/relational.js';
import type { UniqueJoin } from '../../sql/ast/query.js';
import { at, SkepError } from '../../types/errors.js';
import { rowWise } from '../checks.js';
import { bind, type Context, type Relation, relationOf } from '../context.js';
import { allOf, joinPlan, sideBySide } from './join.js';

/** Hive's UNIQUEJOIN: a full join on the keys, keeping a key that all sources have, or that a PRESERVE source has. */
export function analyzeUniqueJoin({ sources }: UniqueJoin, context: Context): Relation {
  const { env } = context;
  const sides = sources.map(({ input, keys, preserve }) => {
    const relation = relationOf(input, context);
    const mark = computed('present', booleanLiteral(true));
    return {
      relation: { ...relation, plan: extend(relation.plan, [mark]) },
      keys: keys.map((key) => rowWise(bind(key, { context, input: relation }), 'UNIQUEJOIN')),
      present: env.call('isnotnull', reference(mark)),
      preserve,
    };
  });
  let { relation: joined, keys } = at(sides, 0);
  for (const side of sides.slice(1)) {
    if (side.keys.length !== keys.length) {
      throw new SkepError('NUM_COLUMNS_MISMATCH', 'Every source of a UNIQUEJOIN must have the same number of keys.');
    }
    const pairwise = (name: string): Expr[] => keys.map((key, i) => env.call(name, key, at(side.keys, i)));
    joined = sideBySide(
      joined,
      side.relation,
      joinPlan('full', joined.plan, side.relation.plan, allOf(pairwise('='), context)),
    );
    keys = pairwise('coalesce');
  }
  const everywhere = allOf(
    sides.map((side) => side.present),
    context,
  ) as Expr;
  const preserved = sides.filter((side) => side.preserve).map((side) => side.present);
  return {
    ...joined,
    plan: filter(joined.plan, preserved.length ? env.call('or', everywhere, ...preserved) : everywhere),
  };
}
