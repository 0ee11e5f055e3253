import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { packageRoot } from './install.js';

/** Where the metastore, the logs, the pid file and, by default, the warehouse are. */
export const dataFolder = (env: NodeJS.ProcessEnv = process.env): string =>
  resolve(env.SKEP_DATA_DIR || join(homedir(), '.skep'));

export const sparkConfFolder = (env: NodeJS.ProcessEnv = process.env): string =>
  resolve(env.SPARK_CONF_DIR || join(packageRoot, 'conf'));

/** Where `hive-site.xml` is looked for, in order. */
export const configFolders = (env: NodeJS.ProcessEnv = process.env): string[] => [
  ...(env.HIVE_CONF_DIR ? [resolve(env.HIVE_CONF_DIR)] : []),
  sparkConfFolder(env),
];
