// What every reader knows of a data file, and how it reports one that it cannot read.
import type { FileHandle } from 'node:fs/promises';
import { codeOf, messageOf, SkepError } from '../../types/errors.js';

export interface DataFile {
  readonly path: string;
  readonly size: number;
  /** Milliseconds since 1970. */
  readonly modifiedAt: number;
}

/** Any failure while reading a file, as an error that names it. */
export function fileError(path: string, cause: unknown, subclass = 'NO_HINT'): SkepError {
  if (cause instanceof SkepError && cause.detail.includes(path)) return cause;
  if (cause instanceof SkepError && cause.errorClass === 'UNSUPPORTED_FEATURE') {
    return Object.assign(cause, { message: `${cause.message}\nIn the file ${path}` });
  }
  if (codeOf(cause) === 'ENOENT') {
    return new SkepError('FAILED_READ_FILE.FILE_NOT_EXIST', `Cannot read ${path}: it no longer exists.`, { cause });
  }
  const reason = cause instanceof SkepError ? `[${cause.errorClass}] ${cause.detail}` : messageOf(cause);
  return new SkepError(`FAILED_READ_FILE.${subclass}`, `Cannot read ${path}: ${reason.replace(/\.?$/, '.')}`, {
    cause,
  });
}

export async function readRange(handle: FileHandle, position: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(length), 0, length, position);
  if (bytesRead < length) throw new Error('it ends early');
  return buffer;
}

/** Facts about files, kept until a file's size or time changes. The least recently used go first. */
export class FileFacts<T> {
  readonly #entries = new Map<string, { readonly size: number; readonly modifiedAt: number; readonly fact: T }>();
  readonly #capacity: number;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  /** `variant` tells apart the facts of one file that depend on how it is read. */
  get({ path, size, modifiedAt }: DataFile, variant = ''): T | undefined {
    const key = `${path}\0${variant}`;
    const entry = this.#entries.get(key);
    this.#entries.delete(key);
    if (entry?.size !== size || entry.modifiedAt !== modifiedAt) return undefined;
    this.#entries.set(key, entry);
    return entry.fact;
  }

  set({ path, size, modifiedAt }: DataFile, fact: T, variant = ''): T {
    this.#entries.set(`${path}\0${variant}`, { size, modifiedAt, fact });
    for (const oldest of this.#entries.keys()) {
      if (this.#entries.size <= this.#capacity) break;
      this.#entries.delete(oldest);
    }
    return fact;
  }
}

/** Like `Promise.all` over `map`, with few running at once. After a failure it starts no more, and waits for the rest. */
export async function mapLimited<T, R>(
  items: readonly T[],
  limit: number,
  work: (item: T, index: number) => Promise<R>,
): Promise<R[]> {
  const results = new Array<R>(items.length);
  const failures: unknown[] = [];
  const queue = items.entries();
  const lane = async (): Promise<void> => {
    for (const [index, item] of queue) {
      if (failures.length) return;
      results[index] = await work(item, index);
    }
  };
  await Promise.all(Array.from({ length: Math.min(limit, items.length) }, () => lane().catch((e) => failures.push(e))));
  if (failures.length) throw failures[0];
  return results;
}

/** A file's share of one task. A format that cannot start mid-file reads all of it in the split that starts at 0. */
export interface Split {
  readonly file: DataFile;
  readonly start: number;
  readonly end: number;
}

export const wholeFile = (file: DataFile): Split => ({ file, start: 0, end: file.size });
