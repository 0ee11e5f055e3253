// What a file holds, judged by its first bytes, for LOAD DATA.
import { isUtf8 } from 'node:buffer';
import { stat } from 'node:fs/promises';
import type { Properties, StorageFormat } from '../../catalog/catalog.js';
import { SkepError } from '../../types/errors.js';
import { fileError, wholeFile } from './files.js';
import { separatorAt, textLayout } from './hive/layout.js';
import { readRecords, recordOptions } from './hive/records.js';
import { formatKind } from './kinds.js';
import { binaryFormatOf } from './magic.js';
import { Options } from './options.js';
import { readHead } from './text/compression.js';
import { COMMON_DELIMITERS, otherDelimiter } from './text/delimiters.js';

export type DetectedFormat = 'parquet' | 'orc' | 'avro' | 'text' | 'empty' | 'binary';

const SAMPLE_LINES = 200;

async function sampleLines(path: string, options: Options, as: 'utf8' | 'latin1'): Promise<string[]> {
  const file = { path, size: (await stat(path)).size, modifiedAt: 0 };
  for await (const lines of readRecords(wholeFile(file), recordOptions(options), as)) {
    if (lines.some(Boolean)) return lines.filter(Boolean).slice(0, SAMPLE_LINES);
  }
  return [];
}

export async function detectFormat(path: string): Promise<DetectedFormat> {
  try {
    const { size } = await stat(path);
    if (size === 0) return 'empty';
    const binary = await binaryFormatOf({ path, size }, await readHead(path));
    if (binary) return binary === 'parquet' || binary === 'orc' || binary === 'avro' ? binary : 'binary';
    const text = (await sampleLines(path, new Options({ provider: 'text', options: {} }), 'utf8')).join('');
    const isNoise = text.includes('\0') && text.split('\ufffd').length > text.length / 10;
    return isNoise ? 'binary' : 'text';
  } catch (error) {
    throw fileError(path, error);
  }
}

/** Whether a table can take such a file as it is. */
export function fitsFormat(detected: DetectedFormat, format: StorageFormat): boolean {
  const kind = formatKind(format);
  return kind === 'parquet' || kind === 'orc' || kind === 'avro'
    ? detected === kind
    : detected === 'text' || detected === 'empty';
}

/** Refuses a file that would load as Hive text with every column but the first NULL, because another character parts its fields. */
export async function checkDelimiter(
  path: string,
  format: StorageFormat,
  properties: Properties,
  columnCount: number,
): Promise<void> {
  if (columnCount < 2 || formatKind(format) !== 'hiveText') return;
  const options = new Options(format, properties);
  const expected = separatorAt(textLayout(options), 0);
  const lines = await sampleLines(path, options, 'latin1').catch((error) => Promise.reject(fileError(path, error)));
  const found = otherDelimiter(lines, expected, columnCount);
  if (!found) return;
  const shown = COMMON_DELIMITERS.get(expected) ?? JSON.stringify(expected);
  throw new SkepError(
    'FAILED_READ_FILE.NO_HINT',
    `The fields of ${path} are separated by ${found}, but the table's delimiter is ${shown}, so they would load as NULLs. ` +
      `Create the table with ROW FORMAT DELIMITED FIELDS TERMINATED BY ${found}, or insert from a view USING csv.`,
  );
}

/** Hive replaces bytes that are not UTF-8, so a table of its text takes such a file, with this warning. */
export async function encodingWarning(
  path: string,
  format: StorageFormat,
  properties: Properties,
): Promise<string | undefined> {
  const options = new Options(format, properties);
  if (formatKind(format) !== 'hiveText' || recordOptions(options).encoding !== undefined) return undefined;
  const lines = await sampleLines(path, options, 'latin1');
  if (lines.every((line) => isUtf8(Buffer.from(line, 'latin1')))) return undefined;
  return `${path} is not UTF-8. Set the SerDe property serialization.encoding to its character set, such as 'windows-1252'.`;
}
