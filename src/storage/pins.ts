// A query reads its files through private links, so it keeps them when a writer, in any program, removes their names.
// No writer ever waits for a reader.
import { createHash } from 'node:crypto';
import { closeSync, existsSync, linkSync, mkdirSync, openSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { basename } from 'node:path';
import { isMissing } from './fs.js';
import type { ListedFile } from './listing.js';

interface Pin {
  readonly link: string;
  readonly descriptor?: number;
  users: number;
  usedAt: number;
}

/** An idle pin stays this long, so that a busy table's files are not linked again for each query. */
const IDLE_MS = 10_000;
const MAX_DESCRIPTORS = 2048;

const originals = new Map<string, string>();

/** Puts the real names of files back into a message that names their links. */
export const originalPaths = (message: string): string =>
  message.includes('/pins/')
    ? [...originals].reduce((text, [link, path]) => text.replaceAll(link, () => path), message)
    : message;

export class Pins {
  readonly #folder: string;
  readonly #pins = new Map<string, Pin>();
  readonly #timer = setInterval(() => this.dropIdle(IDLE_MS), IDLE_MS).unref();
  #descriptors = 0;

  constructor(ownerFolder: string) {
    this.#folder = `${ownerFolder}/pins`;
    mkdirSync(this.#folder);
  }

  /** The path to read the file by until `release`. It is the file's own where no link can be made. */
  acquire(file: ListedFile): string {
    const pin = this.#pins.get(file.signature) ?? this.#create(file);
    pin.users++;
    return pin.link;
  }

  release(file: ListedFile): void {
    const pin = this.#pins.get(file.signature);
    if (!pin) return;
    pin.users--;
    pin.usedAt = Date.now();
  }

  /** Lets go of the files that no query has used for `age` milliseconds, which frees those that were deleted. */
  dropIdle(age: number): void {
    for (const [signature, pin] of this.#pins) {
      if (pin.users === 0 && Date.now() - pin.usedAt >= age) this.#drop(signature, pin);
    }
  }

  close(): void {
    clearInterval(this.#timer);
    for (const [signature, pin] of this.#pins) this.#drop(signature, pin);
  }

  #create(file: ListedFile): Pin {
    // Another content gets another name, so nothing that the engine has cached by name can be stale.
    const hash = createHash('sha1').update(file.signature).digest('hex').slice(0, 24);
    const link = `${this.#folder}/${hash}-${basename(file.path)
      .slice(-80)
      .replace(/[^\w.-]/g, '_')}`;
    const pin = { ...(this.#link(file.path, link) ?? { link: file.path }), users: 0, usedAt: 0 };
    if (pin.link === link) originals.set(link, file.path);
    this.#pins.set(file.signature, pin);
    return pin;
  }

  #link(path: string, link: string): Pick<Pin, 'link' | 'descriptor'> | undefined {
    try {
      linkSync(realpathSync.native(path), link);
      return { link };
    } catch (error) {
      if (isMissing(error)) return undefined;
    }
    // The file is on another file system, or is another user's. On Linux an open descriptor has a name too.
    if (this.#descriptors >= MAX_DESCRIPTORS || !existsSync('/proc/self/fd')) return undefined;
    let descriptor: number | undefined;
    try {
      descriptor = openSync(path, 'r');
      symlinkSync(`/proc/self/fd/${descriptor}`, link);
      this.#descriptors++;
      return { link, descriptor };
    } catch {
      if (descriptor !== undefined) closeSync(descriptor);
      return undefined;
    }
  }

  #drop(signature: string, { link, descriptor }: Pin): void {
    this.#pins.delete(signature);
    if (originals.delete(link)) rmSync(link, { force: true });
    if (descriptor === undefined) return;
    closeSync(descriptor);
    this.#descriptors--;
  }
}
