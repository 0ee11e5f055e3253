// Scans of Hive text. Files that a survey proves regular go straight to DuckDB's CSV reader; workers decode the rest.
import { toInstantSql } from '../../../functions/datetime/zone.js';
import { physicalType, stringSql } from '../../../sql/duckdb.js';
import type { DataFile } from '../../../storage/formats/files.js';
import { separatorAt, type TextLayout, textLayout } from '../../../storage/formats/hive/layout.js';
import { recordOptions } from '../../../storage/formats/hive/records.js';
import type { Options } from '../../../storage/formats/options.js';
import { isUtf8Name } from '../../../storage/formats/text/encoding.js';
import type { Shape, Survey, SurveyPlan } from '../../../storage/formats/text/survey.js';
import { containsType, type DataType, isTimestamp, type TypeKind } from '../../../types/data-type.js';
import { at, UnsupportedError } from '../../../types/errors.js';
import type { FileScan, FormatIo, ReadRequest } from './contract.js';
import { machineZone } from './decode/job.js';
import { decodeFiles } from './decode/scan.js';
import { fileNameOption, pathsSql, selectSql } from './sql.js';
import { surveyFiles } from './surveys.js';

const SHAPES: Partial<Record<TypeKind, Shape>> = {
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
  timestamp: 'timestamp',
  timestamp_ntz: 'timestamp',
};

/** Undefined when the table's options or the wanted types rule DuckDB's reader out. */
function surveyPlan({ schema, wanted }: ReadRequest, layout: TextLayout, options: Options): SurveyPlan | undefined {
  const { header, footer, lineSep, encoding = 'utf-8' } = recordOptions(options);
  const delimiter = separatorAt(layout, 0);
  const { nullText } = layout;
  const plainLines = footer === 0 && lineSep === undefined && isUtf8Name(encoding) && !layout.lastColumnTakesRest;
  const plainMarks =
    !/[\0\r\n\x80-\xff]/.test(delimiter) && !nullText.includes(delimiter) && !/[\0\r\n]/.test(nullText);
  if (!plainLines || !plainMarks || !wanted.every((position) => SHAPES[at(schema, position).type.kind]))
    return undefined;
  const shapes = schema.map(({ type }) => SHAPES[type.kind] ?? 'any');
  return { delimiter, special: layout.escape ?? '', nullText, header, shapes };
}

function fieldSql(text: string, type: DataType, { shortBooleans }: TextLayout): string {
  if (type.kind === 'string') {
    if (!type.bound) return text;
    return type.bound.flavor === 'char'
      ? `rpad(${text}, ${type.bound.length}, ' ')`
      : `left(${text}, ${type.bound.length})`;
  }
  if (type.kind === 'boolean') {
    const [yes, no] = shortBooleans ? ["'true', 't', '1'", "'false', 'f', '0'"] : ["'true'", "'false'"];
    return `CASE WHEN lower(${text}) IN (${yes}) THEN true WHEN lower(${text}) IN (${no}) THEN false END`;
  }
  const value = `TRY_CAST(${text} AS ${physicalType(type)})`;
  return type.kind === 'timestamp' ? toInstantSql(machineZone(), value) : value;
}

function csvScanSql(request: ReadRequest, layout: TextLayout, plan: SurveyPlan, gzip: boolean): string {
  const options = [
    `columns = {${request.schema.map((_, i) => `c${i}: 'VARCHAR'`).join(', ')}}`,
    `delim = ${stringSql(plan.delimiter)}, nullstr = ${stringSql(plan.nullText)}, skip = ${plan.header}`,
    `compression = '${gzip ? 'gzip' : 'none'}'`,
    "auto_detect = false, header = false, quote = '', escape = '', hive_partitioning = false",
    `null_padding = true, strict_mode = false${fileNameOption(request.fileName)}`,
  ];
  const select = selectSql(request, (position) => fieldSql(`c${position}`, at(request.schema, position).type, layout));
  return `${select} FROM read_csv(${pathsSql(request.files)}, ${options.join(', ')})`;
}

export async function readHiveText(request: ReadRequest, options: Options, io: FormatIo): Promise<FileScan> {
  const readsTimes = request.wanted.some((position) => containsType(at(request.schema, position).type, isTimestamp));
  if (readsTimes && options.text('timestamp.formats')) {
    throw new UnsupportedError(
      'the SerDe property timestamp.formats',
      'Declare the column STRING and use to_timestamp.',
    );
  }
  const layout = textLayout(options);
  const plan = surveyPlan(request, layout, options);
  if (!plan) return decodeFiles(request, io);
  const surveys = await surveyFiles(request.files, plan, io.signal);
  const routeOf = ({ regular, oddColumns, gzip }: Survey): string =>
    !regular || oddColumns.some((column) => request.wanted.includes(column)) ? 'decode' : gzip ? 'gzip' : 'plain';
  const filesOf = (route: string): DataFile[] => request.files.filter((_, i) => routeOf(at(surveys, i)) === route);
  const scans = ['plain', 'gzip'].flatMap((route) => {
    const files = filesOf(route);
    return files.length ? csvScanSql({ ...request, files }, layout, plan, route === 'gzip') : [];
  });
  const files = filesOf('decode');
  const decoded = files.length ? await decodeFiles({ ...request, files }, io) : undefined;
  return { sql: [...scans, ...(decoded ? [decoded.sql] : [])].join(' UNION ALL '), release: decoded?.release };
}
