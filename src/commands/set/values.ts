// Reading and changing a session's settings by name.
import { defaultText, isAnsi, unhonouredWarning } from '../../config/dialect.js';
import { DECLARED_SETTINGS } from '../../config/settings/index.js';
import { ansi, shufflePartitions } from '../../config/settings/sql.js';
import type { Settings } from '../../config/settings.js';
import { SkepError } from '../../types/errors.js';
import type { StatementContext } from '../session.js';

/** ODBC drivers read this to learn which SQL they may send. */
export const HIVE_VERSION = {
  key: 'spark.sql.hive.version',
  value: '2.3.10',
  doc: 'The Hive release whose protocol and SQL clients may assume. It cannot be set.',
} as const;

const REDUCER_KEYS = ['mapred.reduce.tasks', 'mapreduce.job.reduces'];

const withoutPrefix = (name: string): string => name.replace(/^(hivevar|hiveconf|spark|sparkconf):/, '');

/** Hive's variables and settings share one space, as in Spark. */
export function settingKey(name: string): string {
  const key = withoutPrefix(name);
  return REDUCER_KEYS.includes(key) ? shufflePartitions.key : key;
}

/** The text in force, whether set or the default. */
export function settingText(settings: Settings, key: string): string | undefined {
  if (key === ansi.key) return settings.text(key) ?? String(isAnsi(settings));
  if (key === HIVE_VERSION.key) return HIVE_VERSION.value;
  const declared = DECLARED_SETTINGS.get(key);
  return settings.text(key) ?? (declared && defaultText(declared));
}

export function checkChangeable(key: string): void {
  if (DECLARED_SETTINGS.get(key)?.scope !== 'server' && key !== HIVE_VERSION.key) return;
  throw new SkepError('CANNOT_MODIFY_STATIC_CONFIG', `"${key}" is fixed when the server starts.`);
}

/** Sets a key for the session, as SET does, and gives the key under which the value was stored. */
export function applySetting({ session, log }: StatementContext, name: string, value: string): string {
  const key = settingKey(name);
  checkChangeable(key);
  session.settings.set(key, value);
  const isRenamed = key !== withoutPrefix(name);
  const warning = isRenamed ? `${name} is deprecated, and is taken as ${key}.` : unhonouredWarning(key, value);
  if (warning) log(`WARN ${warning}`);
  return key;
}
