// A file read at any position, for decoders. Its calls block, so it belongs in a worker.
import { closeSync, openSync, readSync } from 'node:fs';
import type { DataFile } from './files.js';

export interface Input {
  readonly size: number;
  read(position: number, length: number): Buffer;
}

export async function withInput<T>({ path, size }: DataFile, use: (input: Input) => Promise<T>): Promise<T> {
  const descriptor = openSync(path, 'r');
  const read = (position: number, length: number): Buffer => {
    // A damaged length must not size a buffer.
    const bytes = position >= 0 && length >= 0 && position + length <= size ? Buffer.allocUnsafe(length) : undefined;
    if (!bytes || readSync(descriptor, bytes, 0, length, position) < length)
      throw new Error('it is cut short or damaged');
    return bytes;
  };
  try {
    return await use({ size, read });
  } finally {
    closeSync(descriptor);
  }
}
