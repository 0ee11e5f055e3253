// Rows as Hive's SerDes write them.
import { strictTextWrites } from '../../../config/settings/formats.js';
import { castSql } from '../../../functions/cast/index.js';
import type { Env } from '../../../functions/declaration.js';
import { lambda, raise } from '../../../functions/sql.js';
import { fieldSql, stringSql } from '../../../sql/duckdb.js';
import { separatorAt, type TextLayout, textLayout } from '../../../storage/formats/hive/layout.js';
import { openCsvOptions } from '../../../storage/formats/hive/open-csv.js';
import { recordOptions } from '../../../storage/formats/hive/records.js';
import type { Options } from '../../../storage/formats/options.js';
import { type DataType, STRING } from '../../../types/data-type.js';
import { UnsupportedError } from '../../../types/errors.js';
import { quoteName } from '../../../types/type-names.js';
import type { FormatIo, WriteRequest } from './contract.js';
import { machineZone } from './decode/job.js';
import { writeLines } from './lines-write.js';

interface Writing {
  readonly env: Env;
  readonly layout: TextLayout;
  readonly column: string;
}

const replaceAll = (sql: string, pairs: readonly (readonly [string, string])[]): string =>
  pairs.reduce((inner, [from, to]) => `replace(${inner}, ${stringSql(from)}, ${stringSql(to)})`, sql);

export const hiveScalarSql = (env: Env, sql: string, type: DataType): string =>
  castSql({ ...env, zone: machineZone() }, sql, type, STRING, 'ansi');

export function refuseMarks(sql: string, marks: readonly string[], env: Env, column: string, advice: string): string {
  if (!env.settings.get(strictTextWrites)) return sql;
  const failure = raise(
    'TASK_WRITE_FAILED',
    `A value of ${quoteName(column)} holds a delimiter or a line break, so it would be read back in pieces. ` +
      `${advice}, or set ${strictTextWrites.key}=false to write it regardless.`,
  );
  const found = marks.map((mark) => `contains(${sql}, ${stringSql(mark)})`).join(' OR ');
  return `CASE WHEN ${found} THEN ${failure} ELSE ${sql} END`;
}

function stringFieldSql(sql: string, level: number, { env, layout, column }: Writing): string {
  const mark = layout.escape;
  if (mark === undefined) {
    const marks = [...layout.separators.slice(0, level), '\n', '\r'];
    return refuseMarks(sql, marks, env, column, 'Give the table ESCAPED BY or another format');
  }
  const escaped = new Set([mark, ...layout.separators.slice(0, Math.max(level, 3))]);
  return replaceAll(sql, [
    ...[...escaped].map((char) => [char, mark + char] as const),
    ['\n', `${mark}n`],
    ['\r', `${mark}r`],
  ]);
}

/** The text of a value that is not NULL. */
function presentSql(sql: string, type: DataType, level: number, writing: Writing): string {
  const { env, layout } = writing;
  const child = (part: string, inner: DataType, depth = 1): string => fieldText(part, inner, level + depth, writing);
  const separator = (depth = 0): string => stringSql(separatorAt(layout, level + depth));
  const joined = (list: string, item: (sql: string) => string): string =>
    `CASE WHEN ${sql} IS NOT NULL THEN coalesce(array_to_string(list_transform(${list}, ${lambda(item)}), ${separator()}), '') END`;
  switch (type.kind) {
    case 'string':
      return stringFieldSql(type.bound?.flavor === 'char' ? `rtrim(${sql}, ' ')` : sql, level, writing);
    case 'binary':
      if (!layout.base64) throw new UnsupportedError('writing BINARY as raw bytes in Hive text');
      return `to_base64(${sql})`;
    case 'array':
      return joined(sql, (item) => child(item, type.element));
    case 'map':
      return joined(`map_entries(${sql})`, (entry) => {
        const part = (name: string, inner: DataType): string => child(`struct_extract(${entry}, '${name}')`, inner, 2);
        return `concat(${part('key', type.key)}, ${separator(1)}, ${part('value', type.value)})`;
      });
    case 'struct': {
      const fields = type.fields.map((field, i) => child(fieldSql(sql, i), field.type));
      return `CASE WHEN ${sql} IS NOT NULL THEN concat_ws(${separator()}, ${fields.join(', ')}) END`;
    }
    case 'union': {
      const cases = type.alternatives.map(
        (inner, tag) => `WHEN ${tag} THEN concat('${tag}', ${separator()}, ${child(fieldSql(sql, tag + 1), inner)})`,
      );
      return `CASE ${fieldSql(sql, 0)} ${cases.join(' ')} END`;
    }
    default: {
      const text = hiveScalarSql(env, sql, type);
      const clash = layout.separators.slice(0, level).some((mark) => /[\w :.-]/.test(mark));
      return clash ? stringFieldSql(text, level, { ...writing, layout: { ...layout, escape: undefined } }) : text;
    }
  }
}

const fieldText = (sql: string, type: DataType, level: number, writing: Writing): string =>
  `coalesce(${presentSql(sql, type, level, writing)}, ${stringSql(writing.layout.nullText)})`;

/** Writes the header lines that the table skips, which would otherwise swallow its first rows. */
export function writeRecords(
  request: WriteRequest,
  line: string,
  separator: string,
  options: Options,
  io: FormatIo,
): Promise<number> {
  const { header, footer, encoding, lineSep } = recordOptions(options);
  if (footer > 0) throw new UnsupportedError('writing to a table with skip.footer.line.count');
  const names = request.schema.map(({ name }) => name.replace(/[\r\n]/g, ' ')).join(separator);
  const lines = header ? Array.from({ length: header }, () => names).join(lineSep ?? '\n') : undefined;
  return writeLines(request, line, { header: lines, encoding, lineSep }, io);
}

export function writeHiveText(request: WriteRequest, options: Options, io: FormatIo): Promise<number> {
  const layout = textLayout(options);
  if (/[\x80-\xff]/.test(layout.separators.join('') + layout.escape)) {
    throw new UnsupportedError('writing Hive text with a delimiter outside ASCII');
  }
  const separator = separatorAt(layout, 0);
  const fields = request.schema.map(({ name, type }, i) =>
    fieldText(`c${i}`, type, 1, { env: io.env, layout, column: name }),
  );
  return writeRecords(request, `concat_ws(${stringSql(separator)}, ${fields.join(', ')})`, separator, options, io);
}

export function writeOpenCsv(request: WriteRequest, options: Options, io: FormatIo): Promise<number> {
  const { separator, quote, escape: mark = '"' } = openCsvOptions(options);
  const fields = request.schema.map(({ name, type }, i) => {
    const text = refuseMarks(hiveScalarSql(io.env, `c${i}`, type), ['\n', '\r'], io.env, name, 'Use another format');
    // Hive leaves backslashes as they are, and then drops them when it reads.
    const doubled = mark === '"' ? replaceAll(text, [['\\', '\\\\']]) : text;
    const escaped = replaceAll(
      doubled,
      [...new Set([mark, quote])].map((char) => [char, mark + char] as const),
    );
    return `coalesce(${stringSql(quote)} || ${escaped} || ${stringSql(quote)}, '')`;
  });
  return writeRecords(request, `concat_ws(${stringSql(separator)}, ${fields.join(', ')})`, separator, options, io);
}
