// The options of CSV and JSON files: those of `from_csv` and `from_json`, and those that only files have.
import type { StorageFormat } from '../../../catalog/catalog.js';
import { csvColumnPruning } from '../../../config/settings/formats.js';
import type { Settings } from '../../../config/settings.js';
import { type CsvOptions, csvOptions } from '../../../functions/csv/options.js';
import { type DocumentOptions, sessionOptions } from '../../../functions/document/options.js';
import { type JsonOptions, jsonOptions } from '../../../functions/json/options.js';
import { lineSepOf, Options } from '../../../storage/formats/options.js';
import { isUtf8Name } from '../../../storage/formats/text/encoding.js';
import type { TextOptions } from '../../../storage/formats/text/lines.js';
import { UnsupportedError } from '../../../types/errors.js';
import type { ReadRequest } from './contract.js';

export interface Session {
  readonly settings: Settings;
  readonly zone: string;
}

export interface FileOptions extends TextOptions {
  readonly multiLine: boolean;
  /** Whether to stop at a file that plainly needs one of these options. Setting it, or `mode`, says that it does not. */
  suspects(...keys: string[]): boolean;
}

export interface CsvFileOptions extends CsvOptions, FileOptions {
  readonly header: boolean;
  readonly inferSchema: boolean;
  readonly enforceSchema: boolean;
  /** A record is judged by the columns that the query reads, not by how many fields it has. */
  readonly pruning: boolean;
}

export type JsonFileOptions = JsonOptions & FileOptions;

function fileOptions(options: Options): FileOptions {
  if (options.text('singleVariantColumn') !== undefined) throw new UnsupportedError('the option singleVariantColumn');
  const multiLine = options.flag('multiLine');
  return {
    multiLine,
    whole: multiLine,
    encoding: options.text('encoding', 'charset'),
    encodingOption: 'encoding',
    lineSep: lineSepOf(options),
    suspects: (...keys) => options.text('mode', ...keys) === undefined,
  };
}

export function csvFileOptions(format: StorageFormat, { settings, zone }: Session): CsvFileOptions {
  const options = new Options(format);
  const file = fileOptions(options);
  return {
    ...sessionOptions(csvOptions, format.options, settings, zone),
    ...file,
    header: options.flag('header'),
    inferSchema: options.flag('inferSchema'),
    enforceSchema: options.flag('enforceSchema', true),
    pruning: options.flag('columnPruning', !file.multiLine && settings.get(csvColumnPruning)),
  };
}

export const jsonFileOptions = (format: StorageFormat, { settings, zone }: Session): JsonFileOptions => ({
  ...sessionOptions(jsonOptions, format.options, settings, zone),
  ...fileOptions(new Options(format)),
  keepsSource: true,
});

/** Whether well-formed records need nothing but their plain values, as DuckDB's own readers give them. */
export const isPlainReading = ({ schema, missing }: ReadRequest, options: DocumentOptions & FileOptions): boolean =>
  options.mode === 'PERMISSIVE' &&
  !missing &&
  !schema.some(({ name }) => name === options.corruptColumn) &&
  isUtf8Name(options.encoding ?? 'utf-8') &&
  (options.lineSep ?? options.dateFormat ?? options.timestampFormat ?? options.timestampNtzFormat) === undefined;
