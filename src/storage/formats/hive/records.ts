// The lines that Hive's text input format hands to a SerDe.
import type { Split } from '../files.js';
import type { Options } from '../options.js';
import { readLines, type TextOptions } from '../text/lines.js';

export interface RecordOptions extends TextOptions {
  readonly header: number;
  readonly footer: number;
}

export function recordOptions(options: Options): RecordOptions {
  const header = options.count('skip.header.line.count');
  const footer = options.count('skip.footer.line.count');
  return {
    header,
    footer,
    whole: header > 1 || footer > 0,
    encoding: options.text('serialization.encoding'),
    lineSep: options.text('textinputformat.record.delimiter') || undefined,
  };
}

export async function* readRecords(
  split: Split,
  options: RecordOptions,
  as: 'utf8' | 'latin1' = 'utf8',
): AsyncIterable<string[]> {
  let header = split.start === 0 ? options.header : 0;
  let held: string[] = [];
  for await (const lines of readLines(split, options, as)) {
    header -= lines.splice(0, header).length;
    const records = held.concat(lines);
    held = records.splice(Math.max(0, records.length - options.footer));
    yield records;
  }
}
