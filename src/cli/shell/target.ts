import type { Pair } from '../../config/files.js';
import type { Connection } from './connection.js';
import type { JdbcUrl } from './jdbc-url.js';

/** What the command line says about any connection that the shell makes. */
export interface SessionFlags {
  readonly user?: string | undefined;
  readonly password?: string | undefined;
  readonly database?: string | undefined;
  readonly settings: readonly Pair[];
  readonly variables: readonly Pair[];
  readonly propertiesFile?: string | undefined;
}

const PROXY_USER = 'hive.server2.proxy.user';

const prefixed = (prefix: string, pairs: readonly Pair[]): Pair[] => pairs.map(([key, value]) => [prefix + key, value]);

/** Flags win over the URL. */
export async function connect(url: JdbcUrl, flags: SessionFlags, warn: (text: string) => void): Promise<Connection> {
  const { parameters } = url;
  const settings = [...url.settings, ...flags.settings];
  const configuration = new Map(prefixed('set:hivevar:', [...url.variables, ...flags.variables]));
  const database = flags.database ?? url.database;
  if (database !== undefined) configuration.set('use:database', database);
  if (url.hosts.length === 0) {
    const { openEmbedded } = await import('./embedded.js');
    return openEmbedded({ overrides: settings, propertiesFile: flags.propertiesFile }, configuration, warn);
  }
  const proxy = parameters.get(PROXY_USER);
  if (proxy) configuration.set(PROXY_USER, proxy);
  // Java servers refuse an empty name or password even where they check neither.
  const login = {
    user: flags.user || parameters.get('user') || 'anonymous',
    password: flags.password || parameters.get('password') || 'anonymous',
  };
  const { openRemote } = await import('./remote.js');
  return openRemote(url, login, new Map([...prefixed('set:hiveconf:', settings), ...configuration]));
}
