// DuckDB's CSV reader, for delimited files that a survey has passed.
import { toInstantSql } from '../../../functions/datetime/zone.js';
import { physicalType, stringSql } from '../../../sql/duckdb.js';
import type { DelimitedPlan } from '../../../storage/formats/text/delimited-survey.js';
import type { Shape, Survey } from '../../../storage/formats/text/survey.js';
import type { DataType, TypeKind } from '../../../types/data-type.js';
import { at } from '../../../types/errors.js';
import type { ReadRequest } from './contract.js';
import { fileNameOption, pathsSql, selectSql } from './sql.js';

export type Shapes = Partial<Record<TypeKind, Shape>>;

export const PLAIN_SHAPES: Shapes = {
  string: 'any',
  boolean: 'any',
  tinyint: 'integer',
  smallint: 'integer',
  int: 'integer',
  bigint: 'integer',
  decimal: 'decimal',
  float: 'floating',
  double: 'floating',
  date: 'date',
};

/** Whether DuckDB's reader can be given these marks. */
export const arePlainMarks = (delimiter: string, nullText: string): boolean =>
  /^[^\0\r\n\x80-\uffff]$/.test(delimiter) && !nullText.includes(delimiter) && !/[\0\r\n]/.test(nullText);

export const booleanSql = (text: string, yes = "'true'", no = "'false'"): string =>
  `CASE WHEN lower(${text}) IN (${yes}) THEN true WHEN lower(${text}) IN (${no}) THEN false END`;

/** The value of a field that has its type's shape. `zone` is that of times that name none. */
export function shapedSql(text: string, type: DataType, zone: string): string {
  if (type.kind === 'string') return text;
  if (type.kind === 'boolean') return booleanSql(text);
  const value = `TRY_CAST(${text} AS ${physicalType(type)})`;
  const instant = type.kind === 'timestamp' ? toInstantSql(zone, value) : value;
  return instant === value ? value : `CASE WHEN ends_with(${text}, 'Z') THEN ${value} ELSE ${instant} END`;
}

export function delimitedSql(
  request: ReadRequest,
  plan: DelimitedPlan,
  { gzip, ragged }: Survey,
  fieldSql: (text: string, type: DataType) => string,
): string {
  const nullTexts = new Set([plan.nullText, ...(plan.csv ? [''] : [])]);
  const quote = stringSql(plan.csv?.quote ?? '');
  const options = [
    `columns = {${plan.shapes.map((_, i) => `c${i}: 'VARCHAR'`).join(', ')}}`,
    `delim = ${stringSql(plan.delimiter)}, quote = ${quote}, escape = ${quote}`,
    `nullstr = [${[...nullTexts].map(stringSql).join(', ')}], skip = ${plan.header}`,
    `compression = '${gzip ? 'gzip' : 'none'}', auto_detect = false, header = false, hive_partitioning = false`,
    `null_padding = ${ragged}, strict_mode = false${fileNameOption(request.fileName)}`,
  ];
  const select = selectSql(request, (position) => fieldSql(`c${position}`, at(request.schema, position).type));
  return `${select} FROM read_csv(${pathsSql(request.files)}, ${options.join(', ')})`;
}
