// Reading and writing Spark's `json` source, and writing for Hive's JsonSerDe.
import { jsonOptions } from '../../../functions/json/options.js';
import { toJsonSql } from '../../../functions/json/write.js';
import { identifierSql, physicalType, stringSql, structSql } from '../../../sql/duckdb.js';
import type { Options } from '../../../storage/formats/options.js';
import type { Survey } from '../../../storage/formats/text/survey.js';
import { containsType, type DataType, isDatetime, isNumeric, structOf } from '../../../types/data-type.js';
import { at } from '../../../types/errors.js';
import type { FileScan, FormatIo, ReadRequest, WriteRequest } from './contract.js';
import { machineZone } from './decode/job.js';
import { decodeFiles } from './decode/scan.js';
import { shapedSql } from './delimited-read.js';
import { isPlainReading, jsonFileOptions } from './document-options.js';
import { writeRecords } from './hive-text-write.js';
import { sourceLineOptions, writeLines } from './lines-write.js';
import { aliasesSql, asOneStruct, convertEntries, convertItems, fileNameOption, pathsSql, selectSql } from './sql.js';
import { readSurveyed } from './surveyed-read.js';

/** Whether DuckDB's reader can be asked for this level of a type. */
function isNative(type: DataType): boolean {
  if (type.kind === 'map') return type.key.kind === 'string';
  if (type.kind !== 'struct') return isNumeric(type) || isDatetime(type) || /^(string|boolean|array)$/.test(type.kind);
  const names = type.fields.map(({ name }) => name.toLowerCase());
  return new Set(names).size === names.length && names.every((name) => name && !name.includes('\0'));
}

/** Dates and times are read as text. */
function storedType(type: DataType): string {
  switch (type.kind) {
    case 'array':
      return `${storedType(type.element)}[]`;
    case 'map':
      return `MAP(VARCHAR, ${storedType(type.value)})`;
    case 'struct':
      return `STRUCT(${type.fields.map((field) => `${identifierSql(field.name)} ${storedType(field.type)}`).join(', ')})`;
    default:
      return isDatetime(type) ? 'VARCHAR' : physicalType(type);
  }
}

function convertSql(sql: string, type: DataType, zone: string): string {
  switch (type.kind) {
    case 'array':
      return convertItems(sql, (item) => convertSql(item, type.element, zone));
    case 'map':
      return convertEntries(sql, String, (value) => convertSql(value, type.value, zone));
    case 'struct': {
      const fields = type.fields.map((field, i) => convertSql(`struct_extract_at(${sql}, ${i + 1})`, field.type, zone));
      return `CASE WHEN ${sql} IS NOT NULL THEN ${structSql(fields)} END`;
    }
    default:
      return isDatetime(type) ? shapedSql(sql, type, zone) : sql;
  }
}

function nativeSql(request: ReadRequest, { gzip }: Survey, zone: string): string {
  const { schema, wanted } = request;
  const columns = wanted.map((position) => {
    const { name, type } = at(schema, position);
    return `${stringSql(name)}: ${stringSql(storedType(type))}`;
  });
  const options = [
    `columns = {${columns.join(', ') || "filler: 'JSON'"}}, format = 'newline_delimited', records = 'true'`,
    `compression = '${gzip ? 'gzip' : 'uncompressed'}', hive_partitioning = false${fileNameOption(request.fileName)}`,
  ];
  const select = selectSql(request, (position) =>
    convertSql(`c${wanted.indexOf(position)}`, at(schema, position).type, zone),
  );
  const aliases = aliasesSql(Math.max(1, wanted.length));
  return `${select} FROM read_json(${pathsSql(request.files)}, ${options.join(', ')}) AS stored(${aliases})`;
}

export function readJson(request: ReadRequest, _: Options, io: FormatIo): Promise<FileScan> {
  const options = jsonFileOptions(request.format, io.env);
  const wanted = structOf(request.wanted.map((position) => at(request.schema, position)));
  if (options.multiLine || !isPlainReading(request, options) || containsType(wanted, (type) => !isNative(type))) {
    return decodeFiles(request, io);
  }
  const plan = { fields: request.schema };
  return readSurveyed(request, plan, (regular, survey) => nativeSql(regular, survey, options.zone), io);
}

export function writeJson(request: WriteRequest, given: Options, io: FormatIo): Promise<number> {
  const line = toJsonSql(io.env, 'c0', structOf(request.schema), jsonFileOptions(request.format, io.env));
  return writeLines(asOneStruct(request), line, sourceLineOptions(given), io);
}

const HIVE_TIMES = 'yyyy-MM-dd HH:mm:ss.SSSSSS';

export function writeHiveJson(request: WriteRequest, given: Options, io: FormatIo): Promise<number> {
  const raw = { ignoreNullFields: 'false', timestampFormat: HIVE_TIMES, timestampNTZFormat: HIVE_TIMES };
  const line = toJsonSql(io.env, 'c0', structOf(request.schema), jsonOptions(raw, machineZone()));
  return writeRecords(asOneStruct(request), line, ',', given, io);
}
