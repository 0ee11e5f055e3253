import { closeSync, constants, fstatSync, openSync, readSync, writeSync } from 'node:fs';

const SLOTS = 4096;

/** Locations share slots by their FNV hash. Sharing one costs only a wait or a second look. */
export function slotOf(location: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < location.length; i++) hash = Math.imul(hash ^ location.charCodeAt(i), 0x01000193);
  return (hash >>> 0) % SLOTS;
}

/**
 * A counter per location, in a file that all processes share. It is odd while a commit changes the location, so a
 * reader that finds the same even value before and after listing it has seen no part of one, and took no lock.
 */
export class Versions {
  readonly #file: number;
  readonly #cell = new Uint32Array(1);

  /** Call it under the commit lock. The file is written out in full, so that a full disk cannot stop a later write. */
  constructor(path: string) {
    this.#file = openSync(path, constants.O_RDWR | constants.O_CREAT);
    if (fstatSync(this.#file).size < SLOTS * 4) writeSync(this.#file, new Uint32Array(SLOTS), 0, SLOTS * 4, 0);
  }

  get(location: string): number {
    readSync(this.#file, this.#cell, 0, 4, slotOf(location) * 4);
    return this.#cell[0] ?? 0;
  }

  mark(locations: readonly string[], state: 'changing' | 'settled'): void {
    for (const location of locations) {
      const version = this.get(location);
      if ((version % 2 === 1) === (state === 'changing')) continue;
      this.#cell[0] = version + 1;
      writeSync(this.#file, this.#cell, 0, 4, slotOf(location) * 4);
    }
  }

  close(): void {
    closeSync(this.#file);
  }
}
