import { randomUUID } from 'node:crypto';
import type { Env } from '../../../functions/declaration.js';
import type { DuckDatabase } from '../database.js';

export interface StageIo {
  readonly duck: DuckDatabase;
  readonly env: Env;
  readonly signal?: AbortSignal;
  readonly tempDir?: string;
  /** The paths given to ADD FILE, by file name. */
  readonly files: ReadonlyMap<string, string>;
}

/** What a stage gave: a query over it, good until it is released. */
export interface StageOutput {
  readonly sql: string;
  readonly label: string;
  release(): Promise<void>;
}

/** The name of a table for one stage's rows. It needs no quoting. */
export const stageTable = (): string => `stage_${randomUUID().replaceAll('-', '')}`;
