// Reading and writing Spark's `csv` source.
import { toCsvSql } from '../../../functions/csv/write.js';
import { fill } from '../../../plan/template.js';
import { valueSql } from '../../../sql/duckdb.js';
import type { Options } from '../../../storage/formats/options.js';
import type { DelimitedPlan } from '../../../storage/formats/text/delimited-survey.js';
import { type DataType, STRING, structOf } from '../../../types/data-type.js';
import { at } from '../../../types/errors.js';
import type { FileScan, FormatIo, ReadRequest, WriteRequest } from './contract.js';
import { decodeFiles } from './decode/scan.js';
import { arePlainMarks, delimitedSql, PLAIN_SHAPES, type Shapes, shapedSql } from './delimited-read.js';
import { type CsvFileOptions, csvFileOptions, isPlainReading } from './document-options.js';
import { refuseMarks } from './hive-text-write.js';
import { sourceLineOptions, writeLines } from './lines-write.js';
import { aliasesSql, asOneStruct } from './sql.js';
import { readSurveyed } from './surveyed-read.js';

const SHAPES: Shapes = { ...PLAIN_SHAPES, timestamp: 'isoInstant', timestamp_ntz: 'isoLocal' };

/** Undefined when the options or the wanted types rule DuckDB's reader out. */
function surveyPlan(request: ReadRequest, options: CsvFileOptions): DelimitedPlan | undefined {
  const { schema, wanted } = request;
  const { separator, quote, escape: mark, comment, nullValue, reading } = options;
  const plain =
    isPlainReading(request, options) &&
    wanted.every((position) => SHAPES[at(schema, position).type.kind]) &&
    arePlainMarks(separator, nullValue) &&
    !/[\x80-\uffff]/.test(quote + mark + comment) &&
    !(quote && (nullValue + separator).includes(quote)) &&
    !(reading.trimsStart || reading.trimsEnd || reading.emptyValue) &&
    [options.nanValue, options.positiveInf, options.negativeInf].every((text) => Number.isNaN(Number(text))) &&
    (options.enforceSchema || !options.header);
  if (!plain) return undefined;
  return {
    delimiter: separator,
    special: quote + mark,
    nullText: nullValue,
    header: Number(options.header),
    shapes: schema.map(({ type }) => SHAPES[type.kind] ?? 'any'),
    csv: { quote, comment, doubles: mark === quote, names: schema.map(({ name }) => name) },
  };
}

export function readCsv(request: ReadRequest, _: Options, io: FormatIo): Promise<FileScan> {
  const options = csvFileOptions(request.format, io.env);
  const plan = surveyPlan(request, options);
  if (!plan) return decodeFiles(request, io);
  const field = (text: string, type: DataType): string => shapedSql(text, type, options.zone);
  return readSurveyed(request, plan, (regular, survey) => delimitedSql(regular, plan, survey, field), io);
}

async function headerLine({ schema }: WriteRequest, options: CsvFileOptions, io: FormatIo): Promise<string> {
  const type = structOf(schema.map(({ name }) => ({ name, type: STRING })));
  const names = valueSql(
    schema.map(({ name }) => name),
    type,
  );
  const line = fill(toCsvSql(io.env, 'names', type, options), [], 'part');
  const rows = await io.duck.rows(`SELECT ${line} FROM (SELECT ${names} AS names)`, [STRING], { signal: io.signal });
  return at(at(rows, 0), 0) as string;
}

function withoutLineBreaks(request: WriteRequest, { env }: FormatIo): WriteRequest {
  const { schema, sql } = request;
  const advice = "Give the table the option multiLine 'true'";
  const columns = schema.map(({ name, type }, i) =>
    type.kind === 'string' ? refuseMarks(`c${i}`, ['\n', '\r'], env, name, advice) : `c${i}`,
  );
  const select = fill(columns.join(', '), [], 'part');
  return { ...request, sql: `SELECT ${select} FROM (${sql}) AS written(${aliasesSql(schema.length)})` };
}

export async function writeCsv(request: WriteRequest, given: Options, io: FormatIo): Promise<number> {
  const options = csvFileOptions(request.format, io.env);
  const header = options.header ? await headerLine(request, options, io) : undefined;
  const line = toCsvSql(io.env, 'c0', structOf(request.schema), options);
  const readsByLine = !request.isExport && options.suspects('multiLine', 'lineSep');
  return writeLines(
    asOneStruct(readsByLine ? withoutLineBreaks(request, io) : request),
    line,
    { ...sourceLineOptions(given), header },
    io,
  );
}
