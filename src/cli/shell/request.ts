// One statement or listing, from its start to its timing.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Rows, Watcher } from './connection.js';
import { printerFor } from './formats.js';
import type { Options } from './options.js';
import type { Output } from './output.js';

export interface Outcome {
  /** Undefined for a command that has no result. */
  readonly selected: number | undefined;
  readonly modified: number | undefined;
  readonly seconds: string;
}

export interface Request {
  /** Empty for a listing of the catalog. */
  readonly statement: string;
  readonly signal: AbortSignal;
  start(watcher: Watcher): Promise<Rows>;
}

/** Spark answers a command with no rows in one column called Result. */
const isPlaceholder = ({ columns }: Rows, statement: string): boolean =>
  columns.length === 0 ||
  (columns.length === 1 && columns[0]?.name === 'Result' && !/^(select|table|values|\()/i.test(statement));

/** Prints the rows as they come. */
export async function runRequest(request: Request, options: Options, output: Output): Promise<Outcome> {
  const { statement, signal } = request;
  const began = performance.now();
  let fraction = (): number => 0;
  let count = 0;
  const hideProgress = options.silent ? undefined : output.showProgress(() => ({ fraction: fraction(), rows: count }));
  let rows: Rows | undefined;
  try {
    rows = await request.start({
      signal,
      log: (line) => (options.silent && !line.startsWith('WARN ') ? undefined : output.message(line)),
      trackProgress(offered): void {
        fraction = offered;
      },
    });
    const printer = await printerFor({ columns: rows.columns, options, statement, toTerminal: output.toTerminal });
    for (let block = await rows.next(); block; block = await rows.next()) {
      count += block.length;
      await output.result(printer.block(block));
      // Rows that are at hand would otherwise never let a key or a signal in.
      await nextTurn();
      signal.throwIfAborted();
    }
    const hasResult = count > 0 || !isPlaceholder(rows, statement);
    // A stream that was stopped just ends. A command that got this far is done, whatever came after.
    if (hasResult) signal.throwIfAborted();
    if (hasResult) await output.result(printer.end());
    const seconds = ((performance.now() - began) / 1000).toFixed(3);
    return { selected: hasResult ? count : undefined, modified: rows.modifiedRows, seconds };
  } finally {
    hideProgress?.();
    await rows?.close();
  }
}
