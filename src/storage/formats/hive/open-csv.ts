// Hive's OpenCSVSerde, which reads a line as opencsv 2.3 does.
import type { Options } from '../options.js';

export interface OpenCsvOptions {
  readonly separator: string;
  readonly quote: string;
  /** Absent when quotes are doubled. Lines are then read with the backslash as their escape all the same. */
  readonly escape?: string;
}

export function openCsvOptions(options: Options): OpenCsvOptions {
  const mark = options.text('escapeChar')?.[0];
  return {
    separator: options.text('separatorChar')?.[0] ?? ',',
    quote: options.text('quoteChar')?.[0] ?? '"',
    escape: mark === '"' ? undefined : mark,
  };
}

export function splitOpenCsv(line: string, { separator, quote, escape: mark = '\\' }: OpenCsvOptions): string[] {
  if (line === '') return [];
  const fields: string[] = [];
  let field = '';
  let quoted = false;
  let inField = false;
  for (let i = 0; i < line.length; i++) {
    const char = line[i];
    const next = line[i + 1];
    if (char === mark) {
      if ((quoted || inField) && (next === quote || next === mark)) field += line[++i];
    } else if (char === quote) {
      if ((quoted || inField) && next === quote) {
        field += line[++i];
      } else {
        const midField = i > 2 && line[i - 1] !== separator && next !== undefined && next !== separator;
        if (midField) field = field !== '' && field.trim() === '' ? '' : field + char;
        quoted = !quoted;
      }
      inField = !inField;
    } else if (char === separator && !quoted) {
      fields.push(field);
      field = '';
      inField = false;
    } else {
      field += char;
      inField = true;
    }
  }
  if (quoted) {
    throw new Error(
      `the line ${JSON.stringify(line.slice(0, 60))} ends inside quotes. OpenCSVSerde cannot read a field that spans ` +
        'lines: use a table USING csv with the option multiLine',
    );
  }
  return [...fields, field];
}
