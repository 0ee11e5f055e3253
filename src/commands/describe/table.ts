import type { Column, Partition, Table, View } from '../../catalog/catalog.js';
import { stringLiteral } from '../../plan/build.js';
import type { Name } from '../../sql/ast/expression.js';
import type { DescribeTable } from '../../sql/ast/statement.js';
import type { Result } from '../../types/batch.js';
import { SkepError, UnsupportedError } from '../../types/errors.js';
import { quoteParts, typeName } from '../../types/type-names.js';
import type { Row, Value } from '../../types/value.js';
import { analyzeWith, evaluate } from '../analysis.js';
import { textResult } from '../result.js';
import type { StatementContext } from '../session.js';
import {
  type Facts,
  factLines,
  nameFacts,
  partitionFacts,
  STATISTICS,
  tableFacts,
  tableStorageFacts,
} from './details.js';
import { relationJson } from './json.js';
import { currentColumns, existingRelation, isTable, isTemporary, onePartition, type Relation } from './relation.js';

export const LAYOUT = ['col_name', 'data_type', 'comment'];

export const columnRow = ({ name, type, comment }: Column): Row => [name, typeName(type), comment ?? null];

const section = (title: string, rows: readonly Row[]): Row[] => [['', '', ''], [`# ${title}`, '', ''], ...rows];

const factRows = (facts: Facts): Row[] => factLines(facts).map((line) => [...line, '']);

function partitionColumnRows(relation: Relation): Row[] {
  const count = isTable(relation) ? relation.partitionColumns.length : 0;
  if (count === 0) return [];
  const header = [
    ['# Partition Information', '', ''],
    ['# col_name', 'data_type', 'comment'],
  ];
  return [...header, ...relation.columns.slice(-count).map(columnRow)];
}

function detailRows(entry: Table | View, partition: Partition | undefined): Row[] {
  if (!partition || !isTable(entry)) {
    return section('Detailed Table Information', factRows([...nameFacts(entry), ...tableFacts(entry)]));
  }
  const facts = [...nameFacts(entry).slice(1), ...partitionFacts(entry, partition)];
  return [
    ...section('Detailed Partition Information', factRows(facts)),
    ...section('Storage Information', factRows(tableStorageFacts(entry))),
  ];
}

function defaultRows(columns: readonly Column[]): Row[] {
  const rows = columns.flatMap(({ name, type, default: text }) =>
    text === undefined ? [] : [[name, typeName(type), text]],
  );
  return rows.length > 0 ? section('Column Default Values', rows) : [];
}

/** The label of each column statistic, and its key among the table's properties. */
const COLUMN_STATISTICS = {
  min: 'min',
  max: 'max',
  num_nulls: 'nullCount',
  distinct_count: 'distinctCount',
  avg_col_len: 'avgLen',
  max_col_len: 'maxLen',
  histogram: 'histogram',
};

/** The least and the greatest TIMESTAMP are kept in UTC, and shown in the session's zone. */
async function zonedText(utc: string, context: StatementContext): Promise<Value> {
  const expr = await analyzeWith(context, ({ env }) =>
    env.call('date_format', stringLiteral(`${utc}Z`), stringLiteral('yyyy-MM-dd HH:mm:ss.SSSSSS Z')),
  );
  return evaluate(expr, context);
}

async function describeColumn(
  relation: Relation,
  columns: readonly Column[],
  name: Name,
  extended: boolean,
  context: StatementContext,
): Promise<Result> {
  const owner = isTemporary(relation) ? [relation.name] : ['spark_catalog', relation.database, relation.name];
  const find = (part = ''): Column | undefined =>
    columns.find((each) => each.name.toLowerCase() === part.toLowerCase());
  const qualifier = name.slice(0, -1).join('.').toLowerCase();
  const column = qualifier === '' || `.${owner.join('.')}`.endsWith(`.${qualifier}`) ? find(name.at(-1)) : undefined;
  if (!column && find(name[0])) throw new UnsupportedError('describing a field of a column');
  if (!column) throw new SkepError('COLUMN_NOT_FOUND', `${quoteParts(owner)} has no column ${quoteParts(name)}.`);
  const properties = isTemporary(relation) ? {} : relation.properties;
  const statistics: Row[] = [];
  for (const [label, key] of Object.entries(extended ? COLUMN_STATISTICS : {})) {
    const text = properties[`${STATISTICS}colStats.${column.name}.${key}`];
    const isInstant = text !== undefined && column.type.kind === 'timestamp' && (key === 'min' || key === 'max');
    statistics.push([label, isInstant ? await zonedText(text, context) : (text ?? 'NULL')]);
  }
  const initial = extended && column.default !== undefined ? [['default', column.default]] : [];
  const rows = [
    ['col_name', name.at(-1) ?? column.name],
    ['data_type', typeName(column.type)],
    ['comment', column.comment ?? 'NULL'],
  ];
  return textResult(['info_name', 'info_value'], [...rows, ...statistics, ...initial]);
}

export async function describeTable(statement: DescribeTable, context: StatementContext): Promise<Result> {
  const relation = await existingRelation(statement.name, context);
  const columns = await currentColumns(relation, context);
  if (statement.column) return describeColumn(relation, columns, statement.column, statement.extended, context);
  const partition = statement.partition && (await onePartition(relation, statement.partition, context));
  if (statement.json) return textResult(['json_metadata'], [[relationJson(relation, columns, partition)]]);
  return textResult(LAYOUT, [
    ...columns.map(columnRow),
    ...partitionColumnRows(relation),
    ...(statement.extended && !isTemporary(relation) ? detailRows(relation, partition) : []),
    ...defaultRows(columns),
  ]);
}
