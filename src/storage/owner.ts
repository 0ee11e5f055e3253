import { randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { fromPortable, toPortable } from '../catalog/portable.js';
import { SkepError } from '../types/errors.js';
import { exists } from './fs.js';
import { type Release, tryLockFile } from './locks.js';

export const STAGING_PREFIX = '.skep-staging-';

const FOLDER = 'processes';
const LOCK = 'alive.lock';

/**
 * A process's own folder in the data folder: its temporary files, a note of each staging folder it has made, and a
 * lock that it holds for as long as it lives. Create and sweep owners only under the commit lock.
 */
export class Owner {
  readonly id = `${process.pid}-${randomBytes(4).toString('hex')}`;
  readonly folder: string;
  readonly #root: string;
  readonly #release: Release;
  #stagings = 0;

  constructor(root: string) {
    this.#root = root;
    this.folder = join(root, FOLDER, this.id);
    mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    const release = tryLockFile(join(this.folder, LOCK));
    if (!release) throw new SkepError('INTERNAL_ERROR', `The folder ${this.folder} is in use.`);
    this.#release = release;
  }

  /** Makes a hidden folder in `parent`. The note comes first, so that a crash cannot leave one that nobody knows. */
  createStaging(parent: string): string {
    const name = `${STAGING_PREFIX}${this.id}-${this.#stagings++}`;
    writeFileSync(join(this.folder, name), toPortable(join(parent, name), this.#root));
    mkdirSync(join(parent, name));
    return join(parent, name);
  }

  async removeStaging(path: string): Promise<void> {
    await rm(path, { recursive: true, force: true });
    rmSync(join(this.folder, basename(path)), { force: true });
  }

  /** Removes what dead processes left. No intent may be pending, as its staging holds the files it replaced. */
  async sweep(): Promise<void> {
    const parent = join(this.#root, FOLDER);
    for (const entry of readdirSync(parent, { withFileTypes: true })) {
      if (entry.name === this.id || !entry.isDirectory()) continue;
      const release = tryLockFile(join(parent, entry.name, LOCK));
      if (release) await this.#clear(join(parent, entry.name)).finally(release);
    }
  }

  async clear(): Promise<void> {
    await this.#clear(this.folder);
  }

  /** From here on the process counts as dead. */
  release(): void {
    this.#release();
  }

  async #clear(folder: string): Promise<void> {
    for (const note of readdirSync(folder).filter((name) => name.startsWith(STAGING_PREFIX))) {
      const path = fromPortable(readFileSync(join(folder, note), 'utf8'), this.#root);
      // A note cut short by a crash names some folder above, which must stay.
      if (basename(path) === note && exists(path)) await rm(path, { recursive: true, force: true });
    }
    await rm(folder, { recursive: true, force: true });
  }
}
