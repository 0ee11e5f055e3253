// The three things compared, each in a process of its own.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { packageRoot } from '../../src/config/install.js';
import type { TPrimitiveTypeEntry } from '../../src/wire/generated/tcli-service.js';
import { HiveClient } from '../../test/support/hive-client.js';
import { startSpark } from '../../test/support/peers.js';
import { type ScratchOptions, startSkep, supervise } from '../../test/support/server.js';
import { countRows } from '../skim.js';
import { ask } from '../tools.js';

export interface Answer {
  readonly names?: readonly string[];
  readonly entries?: readonly TPrimitiveTypeEntry[];
  readonly rows: readonly (readonly unknown[])[];
}

export interface Contender {
  readonly pid: number;
  /** Absent for the bare engine. */
  readonly server?: { readonly port: number; readonly url: string };
  query(sql: string): Promise<Answer>;
  /** The number of rows, which are fetched but not decoded. */
  skim(sql: string): Promise<number>;
  stop(): Promise<unknown>;
}

async function overThrift(server: {
  port: number;
  url: string;
  pid: number;
  stop(): Promise<unknown>;
}): Promise<Contender> {
  const client = await HiveClient.open(server.port);
  return {
    pid: server.pid,
    server,
    query: (sql) => ask(client, sql),
    skim: (sql) => countRows(client, sql),
    stop: server.stop,
  };
}

export const launchSpark = async (): Promise<Contender> => overThrift(await startSpark({ memory: '6g' }));

export const launchSkep = async (options: ScratchOptions = {}): Promise<Contender> =>
  overThrift(
    await startSkep({ ...options, settings: { 'spark.ui.enabled': true, 'spark.ui.port': 0, ...options.settings } }),
  );

export async function launchDuckDb(): Promise<Contender> {
  const child = fork(join(packageRoot, 'bench', 'compare', 'bare-duckdb.mjs'));
  const stop = supervise(child);
  const skim = async (sql: string): Promise<number> => {
    child.send(sql.replaceAll('`', '"'));
    const [{ count, error }] = await once(child, 'message');
    if (error) throw new Error(error);
    return count;
  };
  return {
    pid: child.pid ?? 0,
    skim,
    stop,
    query: async (sql) => ({ rows: Array.from({ length: await skim(sql) }, () => []) }),
  };
}
