// jdbc:hive2://host:port,host:port/database;parameter=value?setting=value;setting=value#variable=value
import type { Pair } from '../../config/files.js';

export interface JdbcUrl {
  /** Tried in order. With none, the engine runs in this process. */
  readonly hosts: readonly { readonly host: string; readonly port: number }[];
  readonly database: string | undefined;
  readonly parameters: ReadonlyMap<string, string>;
  readonly settings: readonly Pair[];
  readonly variables: readonly Pair[];
  /** Its hosts and database, which is all that is safe to show. */
  readonly address: string;
}

export const URL_PREFIX = 'jdbc:hive2://';

const DEFAULT_PORT = 10_000;
const PARTS = /^([^/;?#]*)\/?([^;?#]*);?([^?#]*)\??([^#]*)#?(.*)$/s;

/** Where Hive 0.13 and earlier put these two: among the settings. */
const OLD_PARAMETERS = new Map([
  ['hive.server2.transport.mode', 'transportMode'],
  ['hive.server2.thrift.http.path', 'httpPath'],
]);

/** A stray `%` stands for itself. */
const decoded = (text: string): string =>
  text.replace(/(?:%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());

function pairsOf(list: string): Pair[] {
  return list
    .split(';')
    .filter(Boolean)
    .map((item) => {
      const equals = item.indexOf('=');
      // The item is not quoted, since it may be part of a password.
      if (equals < 1)
        throw new Error('The URL has an item that is not key=value. Write a semicolon in a value as %3B.');
      return [decoded(item.slice(0, equals)), decoded(item.slice(equals + 1))];
    });
}

function hostOf(text: string): JdbcUrl['hosts'][number] {
  const [, bracketed, plain, port = DEFAULT_PORT] = /^(?:\[(.+)\]|([^:@\s]+))(?::(\d+))?$/.exec(text) ?? [];
  const host = bracketed ?? plain;
  if (host === undefined || Number(port) < 1 || Number(port) > 65_535) {
    throw new Error(`The URL must begin ${URL_PREFIX}host:port, with a port from 1 to 65535.`);
  }
  return { host, port: Number(port) };
}

export function parseJdbcUrl(text: string): JdbcUrl {
  if (!text.toLowerCase().startsWith(URL_PREFIX)) {
    throw new Error(`The URL must begin with ${URL_PREFIX}, as in ${URL_PREFIX}localhost:${DEFAULT_PORT}.`);
  }
  const [, authority = '', database = '', ...lists] = PARTS.exec(text.slice(URL_PREFIX.length)) ?? [];
  const [given = [], settings = [], variables = []] = lists.map(pairsOf);
  const parameters = new Map<string, string>();
  for (const [key, value] of settings) {
    const name = OLD_PARAMETERS.get(key);
    if (name) parameters.set(name, value);
  }
  for (const [key, value] of given) parameters.set(key, value);
  return {
    hosts: authority ? authority.split(',').map(hostOf) : [],
    database: decoded(database) || undefined,
    parameters,
    settings: settings.filter(([key]) => !OLD_PARAMETERS.has(key)),
    variables,
    address: `${URL_PREFIX}${authority}${database && `/${database}`}`,
  };
}
