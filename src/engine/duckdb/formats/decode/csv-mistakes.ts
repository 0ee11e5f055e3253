// CSV files whose layout the default options would misread.
import { splitCsvLine } from '../../../../functions/csv/split.js';
import { COMMON_DELIMITERS, hasOnlyDecimalCommas } from '../../../../storage/formats/text/delimiters.js';
import { misplacedColumn } from '../../../../storage/formats/text/header.js';
import { quoteName } from '../../../../types/type-names.js';
import type { CsvFileOptions } from '../document-options.js';
import { endsInQuotes } from './csv-records.js';
import { mistake, mostly, SAMPLE, shown } from './mistakes.js';

const MAX_FIELD_LINES = 200;

function checkSeparator(sample: readonly string[], options: CsvFileOptions, columns: number | undefined): void {
  const width = (line: string, separator: string): number => splitCsvLine(line, { ...options, separator }).length;
  const [first = ''] = sample;
  const given = width(first, options.separator);
  if (given === columns || columns === 1) return;
  const decimalCommas = hasOnlyDecimalCommas(sample);
  for (const [separator, spelling] of COMMON_DELIMITERS) {
    const count = width(first, separator);
    const likelier = given === 1 || count === columns || decimalCommas;
    if (separator === ' ' || count <= given || !likelier) continue;
    if (mostly(sample, (line) => width(line, separator) === count)) {
      throw mistake(`its fields are separated by ${spelling}`, `Set the option sep to ${spelling}`);
    }
  }
}

function checkTitle([first = '', ...rest]: readonly string[], options: CsvFileOptions): void {
  const filled = (line: string): number => splitCsvLine(line, options).findLastIndex((token) => token !== null) + 1;
  if (filled(first) > 1 || !(/^sep=.$/.test(first) || mostly(rest, (line) => filled(line) > 1))) return;
  throw mistake(
    `its first line, ${shown(first)}, is a title, not a record`,
    'Remove the line or name its first character in the option comment',
  );
}

/** Looks at the first records of a file. `columns` is unknown while the schema is being inferred. */
export function checkOpening(records: readonly string[], options: CsvFileOptions, columns?: number): void {
  const sample = records.slice(0, SAMPLE);
  if (options.suspects('sep', 'delimiter')) checkSeparator(sample, options, columns);
  const firstCounts = options.header || (columns === undefined && !sample[0]?.includes(options.separator));
  if (firstCounts && columns !== 1 && options.suspects('comment')) checkTitle(sample, options);
}

/** Columns are read by position, whatever the header says. */
export function checkOrder(header: string, columns: readonly string[], options: CsvFileOptions): void {
  const misplaced = options.suspects('enforceSchema') && misplacedColumn(splitCsvLine(header, options), columns);
  if (!misplaced) return;
  throw new Error(
    `its header, ${shown(header)}, has the column ${quoteName(misplaced)} in another position than the table. ` +
      "List the columns in the file's order, or set the option enforceSchema to 'true' to read them by position",
  );
}

/** The record that starts at a line with an open quote, if later lines close it. */
function spanningRecord(lines: readonly string[], start: number, options: CsvFileOptions): string | undefined {
  const following = lines.slice(start, start + MAX_FIELD_LINES);
  const last = following.findIndex((line, i) => !endsInQuotes(line, i > 0, options));
  return last > 0 ? following.slice(0, last + 1).join('\n') : undefined;
}

/** Looks for quoting as spreadsheets write it: quotes doubled, and line breaks within them. */
export function checkQuoting(records: readonly string[], options: CsvFileOptions, columns: number): void {
  const { quote } = options;
  const [doubling, spanning] = [options.suspects('escape'), options.suspects('multiLine')];
  if (!quote || !(doubling || spanning)) return;
  const standard = { ...options, escape: quote };
  for (const [index, line] of records.entries()) {
    if (!line.includes(quote)) continue;
    if (doubling && line.includes(quote + quote) && !line.includes(options.escape + quote)) {
      const tokens = splitCsvLine(line, standard);
      if (tokens.length === columns && String(tokens) !== String(splitCsvLine(line, options))) {
        throw mistake(`the record ${shown(line)} doubles its quotes`, `Set the option escape to '${quote}'`);
      }
    }
    const record = spanning && endsInQuotes(line, false, options) && spanningRecord(records, index, options);
    if (record && splitCsvLine(record, options).length === columns) {
      throw mistake(`the record ${shown(record)} spans lines`, "Set the option multiLine to 'true'");
    }
  }
}
