// Which server runs on a data folder. `server.json` is the claim; `skep.pid` repeats its pid for scripts.
import { linkSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { processStamp } from '../config/process.js';
import { codeOf } from '../types/errors.js';
import { CommandError } from './launch-flags.js';

export interface ServerRecord {
  readonly pid: number;
  readonly stamp: string;
  /** Absent until it listens. */
  readonly url?: string;
  readonly host?: string;
  readonly port?: number;
}

const claimPath = (dataDir: string): string => join(dataDir, 'server.json');
const pidPath = (dataDir: string): string => join(dataDir, 'skep.pid');

export const isAlive = ({ pid, stamp }: ServerRecord): boolean =>
  Number.isInteger(pid) && pid > 0 && typeof stamp === 'string' && processStamp(pid) === stamp;

/** The live server of a data folder. The record of a dead one, or a torn record, counts for nothing. */
export function runningServer(dataDir: string): ServerRecord | undefined {
  try {
    const record = JSON.parse(readFileSync(claimPath(dataDir), 'utf8')) as ServerRecord;
    return isAlive(record) ? record : undefined;
  } catch (error) {
    if (codeOf(error) === 'EACCES') throw error;
    return undefined;
  }
}

export interface Claim {
  publish(address: { url: string; host: string; port: number }): void;
  release(): void;
}

function linkClaim(dataDir: string, draft: string): void {
  for (;;) {
    try {
      linkSync(draft, claimPath(dataDir));
      return;
    } catch (error) {
      const other = runningServer(dataDir);
      if (other)
        throw new CommandError(`Skep is already running on ${dataDir} as process ${other.pid}. Stop it first.`);
      if (codeOf(error) !== 'EEXIST') break;
      rmSync(claimPath(dataDir), { force: true });
    }
  }
  // Some mounted file systems have no hard links.
  renameSync(draft, claimPath(dataDir));
}

/** Makes this process the data folder's server, or throws when it has one. */
export function claimDataFolder(dataDir: string): Claim {
  mkdirSync(dataDir, { recursive: true });
  const record: ServerRecord = { pid: process.pid, stamp: processStamp(process.pid) ?? '' };
  const draft = `${claimPath(dataDir)}.${process.pid}`;
  try {
    writeFileSync(draft, JSON.stringify(record));
    linkClaim(dataDir, draft);
  } finally {
    rmSync(draft, { force: true });
  }
  writeFileSync(pidPath(dataDir), `${process.pid}\n`);
  return {
    publish(address): void {
      writeFileSync(draft, JSON.stringify({ ...record, ...address }));
      renameSync(draft, claimPath(dataDir));
    },
    release(): void {
      if (runningServer(dataDir)?.pid !== process.pid) return;
      for (const path of [pidPath(dataDir), claimPath(dataDir)]) rmSync(path, { force: true });
    },
  };
}
