// Spark keeps a table's file listing for each session, so it must be told of writes that the session did not make.
import type { TableName } from '../../catalog/catalog.js';
import { tableLabel } from '../../catalog/errors.js';
import type { Runtime } from '../runtime.js';

const byRuntime = new WeakMap<Runtime, Changes>();

/** The tables that this server's sessions have written, in order. */
export class Changes {
  /** The last write of each. */
  readonly #writes = new Map<string, { readonly table: TableName; readonly time: number }>();
  #now = 0;
  /** How far some session has told the cluster, and so how far the rows that it caches for all are fresh. */
  #told: number | undefined;

  static of(runtime: Runtime): Changes {
    const changes = byRuntime.get(runtime) ?? new Changes();
    byRuntime.set(runtime, changes);
    return changes;
  }

  get now(): number {
    return this.#now;
  }

  /** The time from which a new remote session must be told. Until there is one, nothing is recorded. */
  join(): number {
    this.#told ??= this.#now;
    return this.#told;
  }

  record(tables: readonly TableName[]): void {
    if (this.#told === undefined) return;
    for (const table of tables) this.#writes.set(tableLabel(table), { table, time: ++this.#now });
  }

  since(start: number): TableName[] {
    return start === this.#now
      ? []
      : [...this.#writes.values()].flatMap(({ table, time }) => (time > start ? table : []));
  }

  markTold(time: number): void {
    this.#told = Math.max(this.#told ?? 0, time);
  }
}
