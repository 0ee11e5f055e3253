import type { Batch, BatchStream, Vector } from '../types/batch.js';
import { sliceBatch } from '../types/batches.js';
import { at, SkepError } from '../types/errors.js';
import { type Extent, SpillFile } from './spill.js';

export type Direction = 'next' | 'first' | 'prior';

/** The rows of one fetch. It is empty only at the end, or when stepping back from the start. */
export interface Block {
  readonly offset: number;
  readonly rowCount: number;
  readonly batches: readonly Batch[];
  readonly hasMore: boolean;
}

/** However many rows are asked for, a block ends with the batch that takes it past this size. */
const BLOCK_BYTES = 8 << 20;
/** The rows already sent that stay in memory. */
const WINDOW_BYTES = 4 << 20;

interface Page {
  readonly start: number;
  readonly end: number;
  readonly bytes: number;
  content: Batch | Extent;
}

const vectorBytes = (vector: Vector, rows: number): number =>
  vector.kind === 'bytes' ? at(vector.offsets, rows) - at(vector.offsets, 0) + 4 * rows : vector.values.byteLength;

/** A scrollable view of a stream. It reads one block ahead of the client, and no further. */
export class Cursor {
  readonly #stream: BatchStream;
  #pages: Page[] = [];
  /** The pages before this index are on disk. */
  #spilled = 0;
  #spill: SpillFile | undefined;
  /** What may still go to disk; negative once the start of the result has been given up. */
  #rewindBudget: number;
  #loaded = 0;
  #blockStart = 0;
  #position = 0;
  #ended = false;
  #failure: { readonly error: unknown } | undefined;
  #closed = false;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(stream: BatchStream, rewindBytes: number) {
    this.#stream = stream;
    this.#rewindBudget = rewindBytes;
  }

  fetch(direction: Direction, maxRows: number): Promise<Block> {
    const block = this.#inTurn(() => this.#read(direction, maxRows));
    void this.#inTurn(async () => {
      // The reply to this fetch goes out first.
      if (!this.#ended) await new Promise(setImmediate);
      await Promise.all([this.#load(this.#position, maxRows), this.#retire()]);
    });
    return block;
  }

  /** Reads far enough to see the end of a small result, which frees the engine's hold on it before any fetch. */
  prime(): void {
    void this.#inTurn(async () => {
      await this.#load(0, 1);
      if (this.#loaded < 1000) await this.#load(this.#loaded, 1);
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#stream.close();
    await this.#inTurn(() => this.#dropSpill());
    this.#pages = [];
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#turn.then(work);
    this.#turn = result.catch(() => undefined);
    return result;
  }

  async #read(direction: Direction, maxRows: number): Promise<Block> {
    const offset = { next: this.#position, first: 0, prior: Math.max(0, this.#blockStart - maxRows) }[direction];
    if (offset < (this.#pages[0]?.start ?? this.#loaded)) {
      const advice = 'Run the query again, or raise skep.server.maxRewindSize.';
      throw new SkepError(
        'CURSOR_CANNOT_REWIND',
        `The result is too large to scroll back to row ${offset}. ${advice}`,
        {
          sqlState: 'HY109',
        },
      );
    }
    await this.#load(offset, maxRows);
    const pages = this.#pagesOf(offset, maxRows);
    const batches: Batch[] = [];
    for (const { start, content } of pages) {
      const batch = 'vectors' in content ? content : await this.#readBack(content);
      batches.push(sliceBatch(batch, Math.max(0, offset - start), offset + maxRows - start));
    }
    const rowCount = batches.reduce((sum, batch) => sum + batch.rowCount, 0);
    // A short block could pass for the end of the result.
    if (rowCount < maxRows && offset + rowCount === this.#loaded && !this.#ended) {
      if (this.#failure) throw this.#failure.error;
      if (this.#closed) throw new SkepError('INVALID_HANDLE.OPERATION_ABANDONED', 'The operation was closed.');
    }
    this.#blockStart = offset;
    this.#position = offset + rowCount;
    return { offset, rowCount, batches, hasMore: !this.#ended || this.#position < this.#loaded };
  }

  #readBack(extent: Extent): Promise<Batch> {
    if (!this.#spill) throw new SkepError('INTERNAL_ERROR', 'The spilled rows are gone.');
    return this.#spill.read(extent);
  }

  /** The index of the page that holds `row`, or the number of pages if none does yet. */
  #indexOf(row: number): number {
    let index = this.#pages.length;
    while (index > 0 && at(this.#pages, index - 1).end > row) index--;
    return index;
  }

  #pagesOf(offset: number, maxRows: number): Page[] {
    const pages: Page[] = [];
    for (let index = this.#indexOf(offset), bytes = 0; index < this.#pages.length && bytes < BLOCK_BYTES; index++) {
      const page = at(this.#pages, index);
      if (page.start >= offset + maxRows) break;
      pages.push(page);
      bytes += page.bytes;
    }
    return pages;
  }

  /** Reads the stream until a block from `offset` is there. A failure is kept for the fetch that needs those rows. */
  async #load(offset: number, maxRows: number): Promise<void> {
    let ready = this.#pagesOf(offset, maxRows).reduce((sum, page) => sum + page.bytes, 0);
    try {
      while (this.#loaded < offset + maxRows && ready < BLOCK_BYTES) {
        if (this.#ended || this.#failure || this.#closed) return;
        const batch = await this.#stream.next();
        if (!batch) {
          this.#ended = !this.#closed;
          return;
        }
        const bytes = batch.vectors.reduce((sum, vector) => sum + vectorBytes(vector, batch.rowCount), 0);
        this.#pages.push({ start: this.#loaded, end: this.#loaded + batch.rowCount, bytes, content: batch });
        this.#loaded += batch.rowCount;
        ready += bytes;
      }
    } catch (error) {
      this.#failure = { error };
    }
  }

  /** Moves pages that the client has left behind to disk, or forgets them once the budget is spent. */
  async #retire(): Promise<void> {
    let keep = this.#indexOf(this.#position);
    for (let bytes = 0; keep > this.#spilled && bytes < WINDOW_BYTES; ) bytes += at(this.#pages, --keep).bytes;
    const leaving = this.#pages.slice(this.#spilled, keep);
    if (leaving.length === 0 || this.#closed) return;
    this.#rewindBudget -= leaving.reduce((sum, page) => sum + page.bytes, 0);
    // A disk that fails only costs the ability to scroll back.
    if (this.#rewindBudget >= 0 && (await this.#moveToDisk(leaving).catch(() => false))) return;
    this.#rewindBudget = -1;
    this.#pages.splice(0, keep);
    this.#spilled = 0;
    await this.#dropSpill();
  }

  async #moveToDisk(pages: readonly Page[]): Promise<true> {
    this.#spill ??= await SpillFile.create();
    const extents = await this.#spill.write(pages.map((page) => page.content as Batch));
    for (const [index, page] of pages.entries()) page.content = at(extents, index);
    this.#spilled += pages.length;
    return true;
  }

  async #dropSpill(): Promise<void> {
    const spill = this.#spill;
    this.#spill = undefined;
    await spill?.close();
  }
}
