// How rows become a script's lines, and its lines rows. Spark has two ways: a Hive SerDe (the default, with tabs),
// and under ROW FORMAT DELIMITED its own, which casts to and from text and writes nested values as JSON.
import { strictTextWrites } from '../../../config/settings/formats.js';
import { timeZone } from '../../../config/settings/sql.js';
import { Settings } from '../../../config/settings.js';
import { castTo, clientValue } from '../../../functions/cast/index.js';
import type { Env } from '../../../functions/declaration.js';
import { createEnv } from '../../../functions/env.js';
import { apply, reference, stringLiteral } from '../../../plan/build.js';
import type { Expr } from '../../../plan/expr.js';
import { type Attribute, columnSql } from '../../../plan/plan.js';
import type { RowFormat } from '../../../sql/ast/query.js';
import { stringSql } from '../../../sql/duckdb.js';
import { LAZY_SIMPLE_SERDE } from '../../../storage/formats/kinds.js';
import {
  type DataType,
  isAnsiInterval,
  isIntegral,
  isNested,
  STRING,
  withoutBounds,
} from '../../../types/data-type.js';
import { SkepError } from '../../../types/errors.js';
import { typeSql } from '../../../types/type-names.js';
import type { TableFormat } from '../formats/contract.js';
import { lowerExpr } from '../lower/expression.js';
import type { StageIo } from './io.js';
import { parseSerdeName } from './modules.js';
import { LINES } from './serde.js';

/** One side of a script: the file's format, and the SQL between its columns and the plan's. */
export interface ScriptRows {
  readonly file: TableFormat;
  readonly env: Env;
  select(source: string): string;
}

const DEFAULT_FORMAT: RowFormat = {
  serde: LAZY_SIMPLE_SERDE,
  properties: { 'field.delim': '\t', 'serialization.last.column.takes.rest': 'true' },
};

const raw = (sql: string, type: DataType): Expr => apply('script', [], type, () => sql);

const delimiters = ({ properties }: RowFormat): { field: string; nullText: string } => ({
  field: stringSql(properties['field.delim'] ?? '\t'),
  nullText: stringSql(properties['serialization.null.format'] ?? '\\N'),
});

/** Tables cannot hold these types, so SerDes get them as text. */
const goesAsText = (type: DataType): boolean => isAnsiInterval(type) || type.kind === 'void';

function serdeName(name: string, files: StageIo['files']): string {
  const parts = parseSerdeName(name);
  if (!parts || parts.module.startsWith('/')) return name;
  const path = files.get(parts.module);
  if (!path)
    throw new SkepError('PATH_NOT_FOUND', `No file ${parts.module} was added. Use ADD FILE, or its full path.`);
  return `${path}#${parts.export}`;
}

function throughSerde(columns: readonly Attribute[], format: RowFormat, io: StageIo): Omit<ScriptRows, 'select'> {
  const schema = columns.map(({ name, type }) => ({ name, type: goesAsText(type) ? STRING : withoutBounds(type) }));
  const serde = serdeName(format.serde ?? LAZY_SIMPLE_SERDE, io.files);
  // Hive's SerDes know the machine's zone, and not the session's.
  const settings = new Settings(io.env.settings);
  settings.set(timeZone.key, new Settings().get(timeZone));
  // A value with a tab in it reaches a script as two fields, which scripts rely on.
  settings.set(strictTextWrites.key, 'false');
  return {
    file: { format: { provider: 'hive', serde, options: format.properties }, properties: {}, schema },
    env: createEnv({ ...io.env, settings }),
  };
}

export function scriptInput(columns: readonly Attribute[], given: RowFormat | undefined, io: StageIo): ScriptRows {
  const { env } = io;
  const format = given ?? DEFAULT_FORMAT;
  const values = columns.map(reference);
  if (format.serde) {
    const cells = values.map((value) =>
      lowerExpr(goesAsText(value.type) ? castTo(env, clientValue(env, value), STRING) : value),
    );
    return { ...throughSerde(columns, format, io), select: (source) => `SELECT ${cells.join(', ')} FROM (${source})` };
  }
  const { field, nullText } = delimiters(format);
  const texts = values.map((value) => (isNested(value.type) ? env.call('to_json', value) : castTo(env, value, STRING)));
  const line = `concat_ws(${field}, ${texts.map((text) => `coalesce(${lowerExpr(text)}, ${nullText})`).join(', ')})`;
  return { file: LINES, env, select: (source) => `SELECT ${line} FROM (${source})` };
}

/** A field that does not parse is NULL. Integers and booleans take only Java's plain forms, where a cast takes more. */
function parsed(env: Env, sql: string, type: DataType): Expr {
  if (isNested(type)) return env.call('from_json', raw(sql, STRING), stringLiteral(typeSql(type)));
  const form = isIntegral(type) ? '[+-]?[0-9]+' : type.kind === 'boolean' ? '(?i)true|false' : undefined;
  const text = form ? `CASE WHEN regexp_full_match(${sql}, ${stringSql(form)}) THEN ${sql} END` : sql;
  return castTo(env, raw(`(${text})`, STRING), type, 'try');
}

export function scriptOutput(columns: readonly Attribute[], given: RowFormat | undefined, io: StageIo): ScriptRows {
  const { env } = io;
  const format = given ?? DEFAULT_FORMAT;
  const list = (value: (type: DataType, index: number) => Expr): string =>
    columns.map((column, i) => `${lowerExpr(value(column.type, i))} AS ${columnSql(column)}`).join(', ');
  if (format.serde) {
    const cells = list((type, i) => (goesAsText(type) ? parsed(env, `d${i}`, type) : raw(`d${i}`, type)));
    return { ...throughSerde(columns, format, io), select: (source) => `SELECT ${cells} FROM (${source})` };
  }
  const { field, nullText } = delimiters(format);
  const cells = list((type, i) => parsed(env, `nullif(fields[${i + 1}], ${nullText})`, type));
  const select = (source: string): string =>
    `SELECT ${cells} FROM (SELECT string_split(d0, ${field}) AS fields FROM (${source}))`;
  return { file: LINES, env, select };
}
