import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { type Logger, pino } from 'pino';
import type { TemporaryView } from '../analyzer/host.js';
import type { Catalog } from '../catalog/catalog.js';
import { SqliteCatalog } from '../catalog/sqlite/sqlite-catalog.js';
import { warehouseDir } from '../config/settings/tables.js';
import type { Settings } from '../config/settings.js';
import { DuckDatabase } from '../engine/duckdb/database.js';
import { toLocation } from '../storage/locations.js';

export interface RuntimeOptions {
  readonly settings: Settings;
  /** Without one, the catalog is in memory and the warehouse is temporary. */
  readonly dataDir?: string;
  readonly log?: Logger;
}

/** What all the sessions of a process share. */
export class Runtime {
  readonly globalViews = new Map<string, TemporaryView>();

  private constructor(
    readonly settings: Settings,
    readonly log: Logger,
    readonly catalog: Catalog,
    readonly duck: DuckDatabase,
    readonly warehouse: string,
    readonly tempDir: string,
  ) {}

  static async open({ settings, dataDir, log = pino({ enabled: false }) }: RuntimeOptions): Promise<Runtime> {
    const root = dataDir === undefined ? undefined : resolve(dataDir);
    if (root) mkdirSync(root, { recursive: true });
    const tempDir = mkdtempSync(join(tmpdir(), 'skep-'));
    const warehouse = toLocation(settings.get(warehouseDir) || join(root ?? tempDir, 'spark-warehouse'));
    const [duck, catalog] = await Promise.all([
      DuckDatabase.open(settings, tempDir),
      SqliteCatalog.open(root, warehouse),
    ]);
    return new Runtime(settings, log, catalog, duck, warehouse, tempDir);
  }

  async close(): Promise<void> {
    await this.duck.close();
    await this.catalog.close();
    rmSync(this.tempDir, { recursive: true, force: true });
  }
}
