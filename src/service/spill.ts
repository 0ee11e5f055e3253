import { randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import type { Batch } from '../types/batch.js';

export interface Extent {
  readonly position: number;
  readonly length: number;
}

/** Batches in a file that has no name, so that nothing is left behind however the process ends. */
export class SpillFile {
  readonly #handle: FileHandle;
  #size = 0;

  private constructor(handle: FileHandle) {
    this.#handle = handle;
  }

  static async create(): Promise<SpillFile> {
    const path = join(tmpdir(), `skep-result-${randomUUID()}`);
    const handle = await open(path, 'wx+', 0o600);
    await unlink(path);
    return new SpillFile(handle);
  }

  async write(batches: readonly Batch[]): Promise<Extent[]> {
    const parts = batches.map((batch) => serialize(batch));
    const start = this.#size;
    const extents = parts.map(({ length }) => {
      this.#size += length;
      return { position: this.#size - length, length };
    });
    const { bytesWritten } = await this.#handle.writev(parts, start);
    if (start + bytesWritten < this.#size) throw new Error('The disk is full.');
    return extents;
  }

  async read({ position, length }: Extent): Promise<Batch> {
    const { buffer } = await this.#handle.read(Buffer.allocUnsafeSlow(length), 0, length, position);
    return deserialize(buffer);
  }

  close(): Promise<void> {
    return this.#handle.close();
  }
}
