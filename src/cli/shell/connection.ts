// What the shell needs from a server, or from the engine in its own process.
import type { Cell } from '../../types/batches.js';

/** As much of a type as printing needs, which is as much as Thrift tells. */
export type ColumnKind = 'float' | 'double' | 'decimal' | 'binary' | 'nested' | 'other';

export interface Column {
  readonly name: string;
  readonly kind: ColumnKind;
}

export interface Rows {
  readonly columns: readonly Column[];
  readonly modifiedRows: number | undefined;
  /** The next rows; null at the end. */
  next(): Promise<Cell[][] | null>;
  close(): Promise<void>;
}

/** Follows one request. */
export interface Watcher {
  /** Cancels it. */
  readonly signal: AbortSignal;
  log(line: string): void;
  /** Offers a way to ask how far it is, from 0 to 1. */
  trackProgress?(fraction: () => number): void;
}

/** JDBC's getTables or getColumns. The names are patterns. */
export interface CatalogRequest {
  readonly kind: 'tables' | 'columns';
  readonly schemaName: string;
  readonly tableName: string;
}

export interface Connection {
  /** Where it leads, with no password. */
  readonly address: string;
  /** The product and version at the other end. */
  product(): Promise<string>;
  execute(sql: string, watcher: Watcher): Promise<Rows>;
  describe(request: CatalogRequest, watcher: Watcher): Promise<Rows>;
  close(): Promise<void>;
}

const QUIET_WAIT_MS = 5000;

/** All the rows of a small request that the shell makes for itself. */
export async function quietly(request: (watcher: Watcher) => Promise<Rows>): Promise<Cell[][]> {
  const rows = await request({ signal: AbortSignal.timeout(QUIET_WAIT_MS), log: () => undefined });
  try {
    const blocks: Cell[][][] = [];
    for (let block = await rows.next(); block; block = await rows.next()) blocks.push(block);
    return blocks.flat();
  } finally {
    await rows.close();
  }
}
