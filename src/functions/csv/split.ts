// One CSV record into its fields, as Spark's parser cuts it.
import type { CsvOptions } from './options.js';

interface Cut {
  readonly token: string | null;
  /** Where the next separator is, or the end. */
  readonly end: number;
}

function skipSpace(line: string, from: number, separator: string): number {
  let i = from;
  while (line.charCodeAt(i) <= 32 && !line.startsWith(separator, i)) i++;
  return i;
}

function unquoted(line: string, start: number, { separator, reading }: CsvOptions): Cut {
  const found = line.indexOf(separator, start);
  const end = found < 0 ? line.length : found;
  let last = end;
  while (reading.trimsEnd && last > start && line.charCodeAt(last - 1) <= 32) last--;
  return { token: last > start ? line.slice(start, last) : null, end };
}

function quoted(line: string, start: number, options: CsvOptions): Cut {
  const { quote, escape: escapeMark, separator, reading } = options;
  let value = '';
  for (let i = start + 1; i < line.length; i++) {
    const [character, next] = [line[i], line[i + 1]];
    if (character === escapeMark && (next === quote || next === escapeMark)) {
      value += line[++i];
    } else if (character !== quote) {
      value += character;
    } else {
      const end = skipSpace(line, i + 1, separator);
      if (end === line.length || line.startsWith(separator, end)) return { token: value || reading.emptyValue, end };
      // A stray quote: the field was not quoted after all, and runs to the next separator.
      const rest = unquoted(line, i, options);
      return { token: quote + value + rest.token, end: rest.end };
    }
  }
  return { token: value || reading.emptyValue, end: line.length };
}

/** A field with nothing in it, not even quotes, is null. Line breaks are ordinary characters. */
export function splitCsvLine(line: string, options: CsvOptions): (string | null)[] {
  const tokens: (string | null)[] = [];
  for (let from = 0; from <= line.length; ) {
    const start = options.reading.trimsStart ? skipSpace(line, from, options.separator) : from;
    const { token, end } = (line[start] === options.quote ? quoted : unquoted)(line, start, options);
    tokens.push(token);
    from = end + options.separator.length;
  }
  return tokens;
}
