import { closeSync, existsSync, fstatSync, mkdirSync, openSync, renameSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const logPath = (dataDir: string): string => join(dataDir, 'logs', 'skep.log');

/** A log that becomes `<path>.1` when it is full. It writes synchronously, so a crash loses no line. */
export class RotatingFile {
  readonly #path: string;
  readonly #maxSize: number;
  readonly #maxFiles: number;
  #descriptor: number;
  #size: number;

  constructor(path: string, maxSize: number, maxFiles: number) {
    mkdirSync(dirname(path), { recursive: true });
    this.#path = path;
    this.#maxSize = maxSize;
    this.#maxFiles = maxFiles;
    this.#descriptor = openSync(path, 'a', 0o600);
    this.#size = fstatSync(this.#descriptor).size;
  }

  write(line: string): void {
    try {
      if (this.#size > 0 && this.#size + Buffer.byteLength(line) > this.#maxSize) this.#rotate();
      this.#size += writeSync(this.#descriptor, line);
    } catch {
      // A full disk costs log lines, and must not cost statements.
    }
  }

  #rotate(): void {
    for (let age = this.#maxFiles; age > 0; age--) {
      const younger = age === 1 ? this.#path : `${this.#path}.${age - 1}`;
      if (existsSync(younger)) renameSync(younger, `${this.#path}.${age}`);
    }
    const fresh = openSync(this.#path, 'a', 0o600);
    closeSync(this.#descriptor);
    this.#descriptor = fresh;
    this.#size = 0;
  }
}
