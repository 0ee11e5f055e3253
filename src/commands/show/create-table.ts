import { CATALOG } from '../../analyzer/names.js';
import type { Column, Properties, Table, View } from '../../catalog/catalog.js';
import { tableLabel } from '../../catalog/errors.js';
import { VIEW_COLLATION } from '../../sql/ast/default-collation.js';
import { stringText } from '../../sql/literal-text.js';
import { storedAs } from '../../storage/formats/kinds.js';
import type { DataType } from '../../types/data-type.js';
import { SkepError } from '../../types/errors.js';
import { quoteIfNeeded, quoteName, typeSql } from '../../types/type-names.js';
import { locationUri, visibleProperties } from '../describe/details.js';
import { isTemporary, type Relation } from '../describe/relation.js';

type Line = string | false | undefined;

const names = (parts: readonly string[], separator = ', '): string => parts.map(quoteIfNeeded).join(separator);

const block = (title: string, lines: readonly string[]): Line =>
  lines.length > 0 && `${title} (\n  ${lines.join(',\n  ')})`;

const propertyBlock = (title: string, properties: Properties): Line =>
  block(
    title,
    [...visibleProperties(properties)].map(([key, value]) => `${stringText(key)} = ${stringText(value)}`),
  );

const commentText = (comment: string | undefined): Line => comment !== undefined && `COMMENT ${stringText(comment)}`;

const joined = (parts: readonly Line[], separator: string): string => parts.filter(Boolean).join(separator);

/** Spark names the collation of every string, except in the form meant for Hive. */
function typeText(type: DataType, collated: boolean): string {
  switch (type.kind) {
    case 'string':
      if (type.collation) return `STRING COLLATE ${type.collation}`;
      return `${typeSql(type)}${collated ? ' COLLATE UTF8_BINARY' : ''}`;
    case 'array':
      return `ARRAY<${typeText(type.element, collated)}>`;
    case 'map':
      return `MAP<${typeText(type.key, collated)}, ${typeText(type.value, collated)}>`;
    case 'struct':
      return `STRUCT<${type.fields.map((field) => columnText(field, collated, ':')).join(', ')}>`;
    default:
      return typeSql(type);
  }
}

function columnText({ name, type, default: initial, comment }: Column, collated: boolean, colon = ''): string {
  const defaultText = initial !== undefined && `DEFAULT ${initial}`;
  return joined([`${quoteIfNeeded(name)}${colon}`, typeText(type, collated), defaultText, commentText(comment)], ' ');
}

const bucketLines = ({ bucketing }: Table): Line[] =>
  bucketing
    ? [
        `CLUSTERED BY (${names(bucketing.columns)})`,
        bucketing.sortColumns.length > 0 && `SORTED BY (${names(bucketing.sortColumns)})`,
        `INTO ${bucketing.count} BUCKETS`,
      ]
    : [];

const locationLine = ({ kind, location }: Table): Line =>
  kind === 'external' && `LOCATION ${stringText(locationUri(location))}`;

function dataSourceLines(table: Table, provider: string): Line[] {
  const isHive = table.format.provider === 'hive';
  const name = names([...(isHive ? [] : [CATALOG]), table.database, table.name], '.');
  return [
    block(
      `CREATE TABLE ${name}`,
      table.columns.map((column) => columnText(column, true)),
    ),
    `USING ${provider}`,
    !isHive && propertyBlock('OPTIONS', table.format.options),
    table.partitionColumns.length > 0 && `PARTITIONED BY (${names(table.partitionColumns)})`,
    ...bucketLines(table),
    commentText(table.comment),
    locationLine(table),
    propertyBlock('TBLPROPERTIES', table.properties),
  ];
}

function serdeLines(table: Table): Line[] {
  const { serde = '', inputFormat = '', outputFormat = '', options } = table.format;
  const columns = table.columns.map((column) => columnText(column, false));
  const partitionColumns = columns.splice(columns.length - table.partitionColumns.length);
  const keyword = table.kind === 'external' ? 'EXTERNAL TABLE' : 'TABLE';
  return [
    block(`CREATE ${keyword} ${names([table.database, table.name], '.')}`, columns),
    commentText(table.comment),
    partitionColumns.length > 0 && `PARTITIONED BY (${partitionColumns.join(', ')})`,
    ...bucketLines(table),
    `ROW FORMAT SERDE ${stringText(serde)}`,
    propertyBlock('WITH SERDEPROPERTIES', options),
    `STORED AS\n  INPUTFORMAT ${stringText(inputFormat)}\n  OUTPUTFORMAT ${stringText(outputFormat)}`,
    locationLine(table),
    propertyBlock('TBLPROPERTIES', table.properties),
  ];
}

function viewLines({ database, name, columns, comment, properties, definition }: View): Line[] {
  const collation = definition.settings[VIEW_COLLATION];
  const listed = columns.map((column) => joined([quoteIfNeeded(column.name), commentText(column.comment)], ' '));
  return [
    block(`CREATE VIEW ${names([database, name], '.')}`, listed),
    commentText(comment),
    collation && `DEFAULT COLLATION ${collation}`,
    propertyBlock('TBLPROPERTIES', properties),
    `WITH SCHEMA ${definition.schemaMode.toUpperCase()}`,
    `AS ${definition.text}`,
  ];
}

function tableLines(table: Table, asSerde: boolean): Line[] {
  const { provider, serde } = table.format;
  if (provider !== 'hive') {
    if (!asSerde) return dataSourceLines(table, table.format.spelling ?? provider);
    const detail = `${tableLabel(table)} has no SerDe: leave out AS SERDE.`;
    throw new SkepError('UNSUPPORTED_SHOW_CREATE_TABLE.ON_DATA_SOURCE_TABLE_WITH_AS_SERDE', detail);
  }
  // Spark rewrites any Hive table as a data source table. That is done here only where the result reads the same files.
  const twin = ['parquet', 'orc', 'avro'].find((name) => storedAs(name).serde === serde);
  return twin && !asSerde && !table.bucketing ? dataSourceLines(table, twin) : serdeLines(table);
}

export function createStatementOf(relation: Relation, asSerde: boolean): string {
  if (isTemporary(relation)) {
    throw new SkepError('EXPECT_PERMANENT_VIEW_NOT_TEMP', `${quoteName(relation.name)} is a temporary view.`);
  }
  return `${joined(relation.kind === 'view' ? viewLines(relation) : tableLines(relation, asSerde), '\n')}\n`;
}
