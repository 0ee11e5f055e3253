// The formats for people to read. They escape control characters wherever they are sent.
import stringWidth from 'string-width';
import { at } from '../../types/errors.js';
import { printable, printableLine } from '../../types/printable.js';
import { type Printer, type PrintJob, textsOf } from './printer.js';

/** One long value sticks out, and does not pad every other row to its length. */
const MAX_PADDED_WIDTH = 200;

const isPlain = (text: string): boolean => /^[ -~]*$/.test(text);
const widthOf = (text: string): number => (isPlain(text) ? text.length : stringWidth(text));
const linesOf = (text: string): string[] => (isPlain(text) ? [text] : printable(text).split('\n'));
const padded = (text: string, width: number): string => text + ' '.repeat(Math.max(0, width - widthOf(text)));

const centred = (text: string, width: number): string =>
  padded(' '.repeat(Math.max(0, width - widthOf(text)) >> 1) + text, width);

/** Beeline's table. Rows stream, so a column that turns out too narrow widens under a new rule. */
export function tablePrinter(job: PrintJob): Printer {
  const names = job.columns.map(({ name }) => printableLine(name));
  const widths = names.map(() => 0);
  let started = false;
  const rule = (): string => `+${widths.map((width) => '-'.repeat(width + 2)).join('+')}+\n`;
  const line = (cells: readonly string[], fit = padded): string =>
    `| ${cells.map((cell, i) => fit(cell, at(widths, i))).join(' | ')} |\n`;
  const widen = (text: string, i: number): void => {
    widths[i] = Math.max(at(widths, i), Math.min(widthOf(text), MAX_PADDED_WIDTH) + 1);
  };
  names.forEach(widen);
  const head = (): string => (job.options.showHeader ? rule() + line(names, centred) + rule() : rule());
  return {
    block(rows): string {
      const before = rule();
      const lines: string[][] = [];
      for (const row of rows) {
        const cells = textsOf(row, job).map(linesOf);
        const height = cells.reduce((most, { length }) => Math.max(most, length), 1);
        for (let index = 0; index < height; index++) lines.push(cells.map((cell) => cell[index] ?? ''));
      }
      for (const cells of lines) cells.forEach(widen);
      const opening = started ? (rule() === before ? '' : rule()) : head();
      started = true;
      return opening + lines.map((cells) => line(cells)).join('');
    },
    end: () => (started ? '' : head()) + rule(),
  };
}

export function verticalPrinter(job: PrintJob): Printer {
  const names = job.columns.map(({ name }) => printableLine(name));
  const width = Math.max(...names.map(widthOf)) + 2;
  const labels = names.map((name) => padded(name, width));
  const entry = (text: string, i: number): string => `${labels[i]}${linesOf(text).join(`\n${' '.repeat(width)}`)}\n`;
  return { block: (rows) => rows.map((row) => `${textsOf(row, job).map(entry).join('')}\n`).join(''), end: () => '' };
}
