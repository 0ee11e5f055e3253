import type { Cell } from '../../types/batches.js';
import { at } from '../../types/errors.js';
import { cellText } from './cells.js';
import type { Column } from './connection.js';
import type { Options } from './options.js';

/** Turns one result into text, a block at a time. A result with no rows has only its `end`. */
export interface Printer {
  block(rows: readonly Cell[][]): string;
  end(): string;
}

export interface PrintJob {
  readonly columns: readonly Column[];
  readonly options: Readonly<Options>;
  /** Empty for a listing of the catalog. */
  readonly statement: string;
  readonly toTerminal: boolean;
}

export const textsOf = (row: readonly Cell[], { columns, options }: PrintJob): string[] =>
  row.map((cell, i) => (cell === null ? (options.nullemptystring ? '' : 'NULL') : cellText(cell, at(columns, i).kind)));
