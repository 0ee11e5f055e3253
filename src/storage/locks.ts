// Node cannot lock a file, but SQLite can, and the system frees its lock when the process dies, however it dies.
import { setTimeout as sleep } from 'node:timers/promises';
import { isBusy, Sqlite } from '../catalog/sqlite/driver.js';

export type Release = () => void;

/** Locks the file, creating it empty if need be; undefined when it is held, by any process. */
export function tryLockFile(path: string): Release | undefined {
  const sqlite = new Sqlite(path);
  try {
    sqlite.exec('PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE');
  } catch (error) {
    sqlite.close();
    if (isBusy(error)) return undefined;
    throw error;
  }
  return () => sqlite.close();
}

/** Settles as `work` does, or as soon as the signal fires. */
export function unlessAborted<T>(work: Promise<T>, signal?: AbortSignal): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** Exclusive locks on files: first come first served within the process, and polled between processes. */
export class FileLocks {
  readonly #queues = new Map<string, Promise<unknown>>();

  async hold<T>(path: string, signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    const ahead = this.#queues.get(path);
    let leave: Release = () => {};
    const queue = Promise.all([ahead, new Promise<void>((resolve) => (leave = resolve))]).then(() => {
      if (this.#queues.get(path) === queue) this.#queues.delete(path);
    });
    this.#queues.set(path, queue);
    let release: Release | undefined;
    try {
      if (ahead) await unlessAborted(ahead, signal);
      for (release = tryLockFile(path); !release; release = tryLockFile(path)) {
        await unlessAborted(sleep(1 + Math.random() * 4), signal);
      }
      return await work();
    } finally {
      release?.();
      leave();
    }
  }
}
