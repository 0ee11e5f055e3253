import { at } from '../types/errors.js';
import type { SortKey } from './expr.js';
import type { Attribute, Computed, Plan } from './plan.js';
import { inputsOf, subqueriesOf } from './traverse.js';

const list = (items: readonly string[]): string =>
  `[${items.slice(0, 25).join(', ')}${items.length > 25 ? `, … ${items.length - 25} more` : ''}]`;

const names = (columns: readonly Attribute[]): string => list(columns.map(({ name }) => name));

const values = (columns: readonly Computed[]): string =>
  list(columns.map(({ name, value }) => (value.text === name ? name : `${value.text} AS ${name}`)));

const keys = (sortKeys: readonly SortKey[]): string =>
  list(
    sortKeys.map(
      (key) => `${key.value.text} ${key.descending ? 'DESC' : 'ASC'} NULLS ${key.nullsFirst ? 'FIRST' : 'LAST'}`,
    ),
  );

function line(plan: Plan): string {
  switch (plan.kind) {
    case 'scan':
      return `Relation ${plan.table.database}.${plan.table.name} ${names(plan.output.slice(0, -1))}`;
    case 'stage':
      return plan.work.kind === 'script'
        ? `ScriptTransformation ${plan.work.command}`
        : `JavaScript ${list(plan.work.calls.map((call) => call.routine.name))}`;
    case 'values':
      return plan.output.length ? `LocalTableScan ${names(plan.output)}` : 'OneRowRelation';
    case 'native':
      return plan.label;
    case 'project':
      return `Project ${values(plan.output as readonly Computed[])}`;
    case 'filter':
      return `Filter ${plan.condition.text}`;
    case 'join':
      return `${plan.lateral ? 'Lateral' : ''}Join ${plan.type}${plan.condition ? `, ${plan.condition.text}` : ''}`;
    case 'aggregate':
      return `Aggregate keys=${values(plan.keys)}, functions=${values(plan.aggregates)}${plan.sets ? `, sets=${plan.sets.length}` : ''}`;
    case 'window':
      return `Window ${values(plan.calls)}`;
    case 'generate':
      return `Generate ${plan.rows.text}, ${names(plan.columns)}`;
    case 'distinct':
      return 'Distinct';
    case 'sort':
      return `Sort ${keys(plan.keys)}`;
    case 'distribute':
      return `Distribute ${plan.partition?.text ?? 'as it is'}, sorted by ${keys(plan.keys)}`;
    case 'limit':
      return `Limit ${plan.limit ?? 'all'}${plan.offset ? `, offset ${plan.offset}` : ''}`;
    case 'sample':
      return `Sample ${plan.fraction}`;
    case 'setOperation':
      return `${at(plan.operator, 0).toUpperCase()}${plan.operator.slice(1)}${plan.all ? ' all' : ''}`;
    case 'commonTable':
      return `CommonTable ${names(plan.output)}`;
    case 'recursion':
      return `Recursion ${names(plan.output)}`;
    case 'workingTable':
      return 'LastRound';
    case 'view':
      return `View ${plan.key}`;
  }
}

/** A plan as an indented tree. `labels` says what some nodes read, in place of what is under them. */
export function describePlan(root: Plan, labels: ReadonlyMap<Plan, { readonly label: string }> = new Map()): string {
  const lines: string[] = [];
  const shown = new Set<Plan>();
  const visit = (plan: Plan, first: string, rest: string): void => {
    const label = plan.kind === 'stage' ? undefined : labels.get(plan)?.label;
    lines.push(first + (label ?? line(plan)) + (shown.has(plan) ? ' (as above)' : ''));
    const children = label || shown.has(plan) ? [] : [...subqueriesOf(plan), ...inputsOf(plan)];
    shown.add(plan);
    for (const [i, child] of children.entries()) {
      const last = i === children.length - 1;
      visit(child, rest + (last ? '+- ' : ':- '), rest + (last ? '   ' : ':  '));
    }
  };
  visit(root, '', '');
  return lines.join('\n');
}
