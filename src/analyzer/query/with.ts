// WITH, plain and recursive.
import { ctePrecedence, recursionLevels, recursionRows } from '../../config/settings/analyzer.js';
import { commonType } from '../../functions/coercion/index.js';
import { attribute, type CommonTable, newId, type Plan } from '../../plan/plan.js';
import { inputsOf, nodesOf, subqueriesOf } from '../../plan/traverse.js';
import type { CommonTable as Definition, Query, With } from '../../sql/ast/query.js';
import { sameType } from '../../types/data-type.js';
import { at, SkepError } from '../../types/errors.js';
import { typeSql } from '../../types/type-names.js';
import { type Context, folded, type Relation, relationOf } from '../context.js';
import { planOf, relationOver, renamed } from '../relation.js';
import { castColumns, checkWidth } from './set-operation.js';

const withTable = (context: Context, name: string, table: () => Relation): Context => ({
  ...context,
  tables: new Map(context.tables).set(folded(name, context), table),
});

const fresh = (plan: Plan): Plan['output'] =>
  plan.output.map(({ name, type, comment }) => ({ ...attribute(name, type), comment }));

/** The context in which the body of a WITH is read. */
export function defineTables({ tables, recursive }: Pick<With, 'tables' | 'recursive'>, outside: Context): Context {
  const policy = outside.env.settings.get(ctePrecedence);
  const names = new Set<string>();
  let context = outside;
  for (const definition of tables) {
    const name = folded(definition.name, context);
    if (names.has(name)) throw new SkepError('DUPLICATED_CTE_NAMES', `WITH defines \`${definition.name}\` twice.`);
    names.add(name);
    if (outside.tables.has(name) && policy === 'EXCEPTION') {
      throw new SkepError(
        'AMBIGUOUS_ALIAS_IN_NESTED_CTE',
        `\`${definition.name}\` is defined by an enclosing WITH too.`,
      );
    }
    if (outside.tables.has(name) && policy === 'LEGACY') continue;
    const plan = recursive ? recursivePlan(definition, context) : plainPlan(definition, definition.query, context);
    const table: CommonTable = { id: newId(), plan, uses: 0 };
    context = withTable(context, name, () => {
      table.uses++;
      return relationOver({ kind: 'commonTable', table, output: fresh(plan) }, [definition.name]);
    });
  }
  return context;
}

const plainPlan = ({ columns }: Definition, query: Query, context: Context): Plan =>
  planOf(renamed(relationOf(query, context), columns));

function recursivePlan(definition: Definition, outside: Context): Plan {
  const { name } = definition;
  let context = withTable(outside, name, () => {
    throw new SkepError(
      'INVALID_RECURSIVE_CTE',
      `\`${name}\` must be a query that does not read it, UNION ALL a query that does.`,
    );
  });
  let { query } = definition;
  for (; query.kind === 'with'; query = query.body) context = defineTables(query, context);
  if (query.kind !== 'setOperation' || query.operator !== 'union') return plainPlan(definition, query, context);

  const id = newId();
  const anchor = plainPlan(definition, query.left, context);
  let isRead = false;
  const reading = withTable(context, name, () => {
    isRead = true;
    return relationOver({ kind: 'workingTable', recursion: id, output: fresh(anchor) }, [name]);
  });
  const step = relationOf(query.right, reading);
  if (!isRead) return plainPlan(definition, query, context);
  if (!query.all)
    throw new SkepError('UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE', `The recursive \`${name}\` needs UNION ALL.`);
  checkPlace(step.plan, id, name);
  checkWidth('union', relationOver(anchor), step);

  const types = anchor.output.map(({ type }, i) => {
    const next = at(step.columns, i).attribute.type;
    const common = commonType(context.env, [type, next]);
    if (common && sameType(common, type)) return type;
    throw new SkepError(
      'CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE',
      `Column ${i + 1} of \`${name}\` starts as "${typeSql(type)}" and cannot hold "${typeSql(next)}": cast the first query.`,
    );
  });
  const { settings } = context.env;
  return {
    kind: 'recursion',
    id,
    anchor,
    step: castColumns(step, types, context),
    maxLevels: definition.maxRecursion ?? settings.get(recursionLevels),
    maxRows: settings.get(recursionRows),
    output: fresh(anchor),
  };
}

const WHOLE_INPUT = new Set<Plan['kind']>(['aggregate', 'window', 'sort']);

/** A round may not depend on rows being absent from the last one. */
function checkPlace(step: Plan, id: number, name: string): void {
  const reads = (plan: Plan): boolean =>
    [...nodesOf(plan)].some((node) => node.kind === 'workingTable' && node.recursion === id);
  for (const node of nodesOf(step)) {
    const forbidden: Plan[] = WHOLE_INPUT.has(node.kind) ? [...inputsOf(node), ...subqueriesOf(node)] : [];
    if (node.kind === 'join' && node.type !== 'inner' && node.type !== 'right') forbidden.push(node.right);
    if (node.kind === 'join' && (node.type === 'right' || node.type === 'full')) forbidden.push(node.left);
    if (forbidden.some(reads)) {
      throw new SkepError(
        'INVALID_RECURSIVE_REFERENCE.PLACE',
        `\`${name}\` cannot read itself under an aggregate, a window or a sort, or on the optional side of a join.`,
      );
    }
  }
}
