import type { Partition, Table } from '../../../catalog/catalog.js';
import { TableChangedError } from '../../../storage/errors.js';
import type { StatementContext } from '../../session.js';
import { isPartitioned } from '../layout.js';
import { type PinnedSlices, type Snapshot, takeSnapshot } from './snapshot.js';

/** Picks partitions: from the catalog, or `among` those given. */
type Chooser = (among?: readonly Partition[]) => Promise<readonly Partition[]>;

/** The statements that had to start again, by their signals. */
const interrupted = new WeakSet<AbortSignal>();

/**
 * Has all of a query's scans of a table see it at one moment. Each scan lists only what it needs, and if a commit
 * falls between two, the query starts again. Then it lists each table once, in full, which no writer can upset.
 */
export class Moment {
  readonly #ctx: StatementContext;
  readonly #versions = new Map<string, number>();
  readonly #shared = new Map<string, { readonly snapshot: Snapshot; users: number }>();

  constructor(ctx: StatementContext) {
    this.#ctx = ctx;
  }

  async slicesOf(table: Table, transient: boolean | undefined, choose?: Chooser): Promise<PinnedSlices> {
    if (!interrupted.has(this.#ctx.signal)) return this.#take(table, transient, choose);
    const key = JSON.stringify([table.database, table.name, table.location, table.format]);
    const held = this.#shared.get(key) ?? { snapshot: await this.#take(table, transient), users: 0 };
    this.#shared.set(key, held);
    held.users++;
    const release = (): void => {
      if (--held.users === 0 && this.#shared.delete(key)) held.snapshot.release();
    };
    const { slices } = held.snapshot;
    if (!choose || !isPartitioned(table)) return { slices, release };
    try {
      const chosen = new Set(await choose(slices.flatMap(({ partition }) => partition ?? [])));
      return { slices: slices.filter(({ partition }) => partition && chosen.has(partition)), release };
    } catch (error) {
      release();
      throw error;
    }
  }

  async #take(table: Table, transient: boolean | undefined, choose?: Chooser): Promise<Snapshot> {
    const snapshot = await takeSnapshot(table, this.#ctx, { transient, choose, onListed: this.#ctx.weigh });
    const version = this.#versions.get(table.location) ?? snapshot.version;
    this.#versions.set(table.location, version);
    if (version === snapshot.version) return snapshot;
    snapshot.release();
    interrupted.add(this.#ctx.signal);
    throw new TableChangedError(table);
  }
}
