import { dataFolder } from '../config/folders.js';
import { loadSettings } from '../config/load.js';
import type { JsValue } from '../types/user-code.js';
import { type ContextOptions, type Parameters, type PendingStatement, SQLContext } from './context.js';
import type { Path, ThriftServer, ThriftServerOptions } from './shapes.js';
import { locationOf, textsOf } from './sources.js';
import { type Location, settingsOf, warn } from './workspace.js';

function configured({ settings: given }: ContextOptions): () => Promise<Location> {
  return async () => {
    const { settings, warnings } = await loadSettings({ overrides: Object.entries(textsOf(given)) });
    for (const warning of warnings) warn(warning);
    return { settings, dataDir: dataFolder() };
  };
}

/**
 * A context on the server's own metastore, warehouse and configuration files. It may be used while the server runs,
 * and each sees the other's tables.
 */
export class HiveContext extends SQLContext {
  constructor(options?: ContextOptions);
  /** @internal */
  constructor(options: ContextOptions, locate: () => Promise<Location>);
  constructor(options: ContextOptions = {}, locate: () => Promise<Location> = configured(options)) {
    super(options, locate);
  }

  /** The same as `sql`: Skep has one dialect, which takes HiveQL. */
  hql<T extends object = Record<string, JsValue>>(statement: string, parameters?: Parameters): PendingStatement<T> {
    return this.sql(statement, parameters);
  }
}

/** A `HiveContext` that makes its metastore and warehouse in a folder, and reads no configuration file. */
export class LocalHiveContext extends HiveContext {
  constructor(folder: Path = 'skep-data', options: ContextOptions = {}) {
    const location = { settings: settingsOf(textsOf(options.settings)), dataDir: locationOf(folder) };
    super(options, async () => location);
  }
}

/** Spark's name for `SQLContext.startThriftServer`. */
export const HiveThriftServer2 = {
  startWithContext: (context: SQLContext, options?: ThriftServerOptions): Promise<ThriftServer> =>
    context.startThriftServer(options),
};
