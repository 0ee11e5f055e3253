import type { DuckDatabase } from '../../engine/duckdb/database.js';
import { newId } from '../../plan/plan.js';
import { unlessAborted } from '../../storage/locks.js';

/** The unit of caching: a partition, an unpartitioned table or a view. */
export interface Piece {
  readonly key: string;
  /** Stands for all that its rows depend on. A copy made under another fingerprint is never used. */
  readonly fingerprint: string;
  /** A guess at its size in memory, for before it is first loaded. */
  readonly size: number;
}

/** Creates the table, with the rows of `pieces` and their positions in the column `piece`. Returns its size. */
export type Loader<P> = (table: string, pieces: readonly P[]) => Promise<number>;

export interface CachedRows {
  /** `pieces` is given where the table holds others too. */
  readonly parts: readonly { readonly table: string; readonly pieces?: readonly number[] }[];
  release(): Promise<void>;
}

/** A table in the engine, loaded and evicted as one. */
interface Segment {
  readonly table: string;
  readonly count: number;
  readonly size: number;
  readonly copies: Set<Copy>;
  users: number;
}

interface Copy {
  readonly fingerprint: string;
  /** Outlives the rows, to tell whether loading them again is worth it. */
  readonly size: number;
  readonly position: number;
  segment?: Segment;
}

interface Entry {
  /** Whether pieces are cached, apart from the `exceptions`. */
  whole: boolean;
  readonly exceptions: Set<string>;
  readonly copies: Map<string, Copy>;
  /** Loads of one entry take turns, so that none is done twice. */
  turn: Promise<unknown>;
}

/** Up to this many pieces that load together get a segment each; more share, which keeps queries over them short. */
const SEGMENTS_PER_LOAD = 32;
const SEGMENTS_PER_QUERY = 128;

/** Knows which tables and views are cached, and keeps their rows in the engine within a budget of bytes. */
export class CacheManager {
  readonly #duck: DuckDatabase;
  readonly #budget: number;
  readonly #entries = new Map<string, Entry>();
  /** Least recently used first. */
  readonly #segments = new Set<Segment>();

  constructor(duck: DuckDatabase, budget: number) {
    this.#duck = duck;
    this.#budget = budget;
  }

  /** The bytes that loaded rows take. */
  get size(): number {
    return [...this.#segments].reduce((total, { size }) => total + size, 0);
  }

  /** What is cached, and the bytes of each that are loaded. */
  usage(): { key: string; bytes: number }[] {
    return [...this.#entries].map(([key, { copies }]) => ({
      key,
      bytes: [...copies.values()].reduce((total, { segment, size }) => total + (segment ? size : 0), 0),
    }));
  }

  keys(): string[] {
    return [...this.#entries.keys()];
  }

  /** The bytes that one entry's loaded rows take. */
  sizeOf(key: string): number {
    const segments = new Set([...(this.#entries.get(key)?.copies.values() ?? [])].map(({ segment }) => segment));
    return [...segments].reduce((total, segment) => total + (segment?.size ?? 0), 0);
  }

  has(key: string): boolean {
    return this.#entries.has(key);
  }

  covers(key: string, piece: string): boolean {
    const entry = this.#entries.get(key);
    return entry !== undefined && entry.whole !== entry.exceptions.has(piece);
  }

  /** Marks some pieces, or all, as cached. Nothing loads until it is used. */
  add(key: string, pieces?: readonly string[]): void {
    const entry = this.#entries.get(key) ?? {
      whole: false,
      exceptions: new Set(),
      copies: new Map(),
      turn: Promise.resolve(),
    };
    this.#entries.set(key, entry);
    if (pieces) {
      for (const piece of pieces) entry.exceptions[entry.whole ? 'delete' : 'add'](piece);
    } else {
      entry.whole = true;
      entry.exceptions.clear();
    }
  }

  /** Uncaches some pieces, or all. */
  async forget(key: string, pieces?: readonly string[]): Promise<void> {
    const entry = this.#entries.get(key);
    if (!entry) return;
    const unloaded = this.unload(key, pieces);
    for (const piece of pieces ?? []) entry.exceptions[entry.whole ? 'add' : 'delete'](piece);
    if (!pieces || (!entry.whole && entry.exceptions.size === 0)) this.#entries.delete(key);
    await unloaded;
  }

  /** Frees the rows of some pieces, or of all, which load again on their next use. */
  async unload(key: string, pieces?: readonly string[]): Promise<void> {
    const copies = this.#entries.get(key)?.copies ?? new Map<string, Copy>();
    for (const piece of pieces ?? [...copies.keys()]) {
      detach(copies.get(piece));
      copies.delete(piece);
    }
    await this.#trim();
  }

  async rename(from: string, to: string): Promise<void> {
    const entry = this.#entries.get(from);
    await this.forget(from);
    if (entry) this.#entries.set(to, entry);
  }

  /** The rows of `pieces`, loaded if need be; undefined when they could not all stay in memory. */
  async acquire<P extends Piece>(
    key: string,
    pieces: readonly P[],
    load: Loader<P>,
    signal: AbortSignal,
  ): Promise<CachedRows | undefined> {
    const entry = this.#entries.get(key);
    if (!entry) return undefined;
    const ahead = entry.turn;
    const mine = unlessAborted(ahead, signal).then(() => this.#acquire(key, entry, pieces, load));
    entry.turn = Promise.allSettled([ahead, mine]).then(() => undefined);
    return mine;
  }

  async #acquire<P extends Piece>(
    key: string,
    entry: Entry,
    pieces: readonly P[],
    load: Loader<P>,
  ): Promise<CachedRows | undefined> {
    const copyOf = (piece: Piece): Copy | undefined => {
      const copy = entry.copies.get(piece.key);
      return copy?.fingerprint === piece.fingerprint ? copy : undefined;
    };
    if (pieces.reduce((total, piece) => total + (copyOf(piece) ?? piece).size, 0) > this.#budget) return undefined;
    if (new Set(pieces.map((piece) => copyOf(piece)?.segment)).size > SEGMENTS_PER_QUERY) {
      for (const piece of pieces) detach(copyOf(piece));
    }

    const used = new Map<Segment, number[]>();
    const use = (segment: Segment, position: number): void => {
      const positions = used.get(segment) ?? [];
      if (positions.push(position) > 1) return;
      used.set(segment, positions);
      segment.users++;
      this.#segments.delete(segment);
      this.#segments.add(segment);
    };
    const release = (): Promise<void> => {
      for (const segment of used.keys()) segment.users--;
      used.clear();
      return this.#trim();
    };

    const missing: P[] = [];
    for (const piece of pieces) {
      const copy = copyOf(piece);
      if (copy?.segment) use(copy.segment, copy.position);
      else missing.push(piece);
    }
    try {
      const step = Math.ceil(missing.length / SEGMENTS_PER_LOAD);
      for (let start = 0; start < missing.length; start += step) {
        const some = missing.slice(start, start + step);
        const segment = await this.#load(some, load);
        for (const [position, { key: piece, fingerprint }] of some.entries()) {
          use(segment, position);
          // It may have been uncached meanwhile; then the rows serve this one query.
          if (!this.covers(key, piece) || this.#entries.get(key) !== entry) continue;
          const copy = { fingerprint, size: segment.size / some.length, position, segment };
          detach(entry.copies.get(piece));
          entry.copies.set(piece, copy);
          segment.copies.add(copy);
        }
        await this.#trim();
      }
    } catch (error) {
      await release();
      throw error;
    }
    const parts = [...used].map(([{ table, count }, positions]) => ({
      table,
      pieces: positions.length < count ? positions : undefined,
    }));
    return { parts, release };
  }

  async #load<P>(pieces: readonly P[], load: Loader<P>): Promise<Segment> {
    const table = `cached_${newId()}`;
    try {
      return { table, count: pieces.length, size: await load(table, pieces), copies: new Set(), users: 0 };
    } catch (error) {
      await this.#duck.dropTable(table);
      throw error;
    }
  }

  /** Drops the segments that hold nothing current, then the least recently used while over budget. */
  async #trim(): Promise<void> {
    const idle = [...this.#segments].filter(({ users }) => users === 0);
    const doomed: Segment[] = [];
    let size = this.size;
    for (const segment of idle.sort((a, b) => Math.sign(a.copies.size) - Math.sign(b.copies.size))) {
      if (segment.copies.size > 0 && size <= this.#budget) break;
      for (const copy of segment.copies) detach(copy);
      this.#segments.delete(segment);
      size -= segment.size;
      doomed.push(segment);
    }
    for (const { table } of doomed) await this.#duck.dropTable(table);
  }
}

function detach(copy: Copy | undefined): void {
  if (!copy) return;
  copy.segment?.copies.delete(copy);
  copy.segment = undefined;
}
