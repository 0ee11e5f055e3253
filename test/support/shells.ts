import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { packageRoot } from '../../src/config/install.js';
import { run } from './peers.js';
import { isolatedEnv, scratchFolder } from './server.js';

export const BEELINE = join(packageRoot, 'bin', 'beeline');
export const SPARK_SQL = join(packageRoot, 'bin', 'spark-sql');

/** Runs programs in one scratch folder, which is also their data folder. */
export function useShells() {
  const folder = scratchFolder();
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const env = isolatedEnv(folder);
  const options = { cwd: folder, env: { ...env, PATH: `${join(packageRoot, 'bin')}:${env.PATH}` } };
  return {
    folder,
    options,
    beeline: (args, input) => run(BEELINE, args, { ...options, input }),
    sparkSql: (args, input) => run(SPARK_SQL, args, { ...options, input }),
    // Bash reads ~/.bashrc when its input is a socket, as Node's pipes are.
    bash: (script) => run('bash', ['--norc', '-o', 'pipefail', '-c', script], options),
  };
}
