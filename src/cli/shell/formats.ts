// The formats for programs to read. Their values are exact, except on a terminal, where controls are escaped.
import { tokenize } from '../../sql/lexer.js';
import type { Cell } from '../../types/batches.js';
import { at } from '../../types/errors.js';
import { printable } from '../../types/printable.js';
import { cellJson, jsonString } from './cells.js';
import { type Printer, type PrintJob, textsOf } from './printer.js';

const DESCRIBE_WIDTH = 20;

function linePrinter(job: PrintJob, join: (texts: string[]) => string, cellsOf = textsOf): Printer {
  const line = (texts: string[]): string => `${join(job.toTerminal ? texts.map(printable) : texts)}\n`;
  let header = job.options.showHeader ? line(job.columns.map(({ name }) => name)) : '';
  const block = (rows: readonly Cell[][]): string => {
    const text = header + rows.map((row) => line(cellsOf(row, job))).join('');
    header = '';
    return text;
  };
  return { block, end: () => block([]) };
}

/** Quoted as RFC 4180 says. */
function separatedPrinter(job: PrintJob, separator: string): Printer {
  const quoted = (text: string): string =>
    text.includes(separator) || /["\n\r]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  // Readers skip an empty line, so a lone empty value is quoted.
  return linePrinter(job, (texts) => texts.map(quoted).join(separator) || '""');
}

/** What Spark's own spark-sql prints, which for a few commands is what Hive printed. */
function plainPrinter(job: PrintJob): Printer {
  const join = (texts: string[]): string => texts.join('\t');
  const [verb, object] = tokenize(job.statement.slice(0, 200)).map(({ key }) => key);
  if (verb === 'SHOW' && (object === 'TABLES' || object === 'VIEWS') && job.columns.length === 3) {
    return linePrinter({ ...job, columns: job.columns.slice(1, 2) }, join, (row) => [String(row[1])]);
  }
  if ((verb === 'DESC' || verb === 'DESCRIBE') && job.columns[0]?.name === 'col_name') {
    return linePrinter(job, join, (row) => row.map((cell) => String(cell ?? '').padEnd(DESCRIBE_WIDTH)));
  }
  return linePrinter(job, join);
}

/** Hive's shape, `{"resultset":[…]}`, with a row to a line. */
function jsonPrinter({ columns }: PrintJob): Printer {
  const taken = new Set<string>();
  const keys = columns.map(({ name }, i) => {
    // A reader would keep only one of two equal keys.
    let key = name;
    while (taken.has(key)) key += `_${i}`;
    taken.add(key);
    return jsonString(key);
  });
  const object = (row: readonly Cell[]): string =>
    `{${row.map((cell, i) => `${keys[i]}:${cellJson(cell, at(columns, i).kind)}`).join(',')}}`;
  let started = false;
  return {
    block(rows): string {
      const opening = started ? ',\n' : '{"resultset":[\n';
      started = true;
      return opening + rows.map(object).join(',\n');
    },
    end: () => (started ? '\n]}\n' : '{"resultset":[]}\n'),
  };
}

export async function printerFor(job: PrintJob): Promise<Printer> {
  switch (job.options.outputformat) {
    case 'table':
      return (await import('./aligned.js')).tablePrinter(job);
    case 'vertical':
      return (await import('./aligned.js')).verticalPrinter(job);
    case 'csv2':
      return separatedPrinter(job, ',');
    case 'tsv2':
      return separatedPrinter(job, '\t');
    case 'dsv':
      return separatedPrinter(job, job.options.delimiterForDSV);
    case 'json':
      return jsonPrinter(job);
    case 'plain':
      return plainPrinter(job);
  }
}
