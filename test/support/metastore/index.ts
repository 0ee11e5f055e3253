// A real Hive 2.3 metastore on Derby, from the jars that ship with Spark.
import { spawn } from 'node:child_process';
import { closeSync, mkdirSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { packageRoot } from '../../../src/config/install.js';
import { cached, mustRun, portAnswers, sparkHome } from '../peers.js';
import { freePort, isolatedEnv, supervise } from '../server.js';

const LOOPBACK_SOURCE = join(packageRoot, 'test', 'support', 'metastore', 'HiveAuthUtils.java');

export const siteXml = (settings) =>
  `<configuration>${Object.entries(settings)
    .map(([name, value]) => `<property><name>${name}</name><value>${value}</value></property>`)
    .join('\n')}</configuration>`;

/** Its database, log and `warehouse/` are in `folder`, so that it can be started again as it was. */
export async function startMetastore(folder, { port: wanted, settings = {}, javaOptions = [] } = {}) {
  const jars = join(await sparkHome(), 'jars', '*');
  const loopback = await cached('loopback', readFileSync(LOOPBACK_SOURCE, 'utf8'), (target) =>
    mustRun('javac', ['-proc:none', '-cp', jars, '-d', target, LOOPBACK_SOURCE]),
  );
  const site = siteXml({
    'hive.metastore.warehouse.dir': join(folder, 'warehouse'),
    'hive.metastore.schema.verification': false,
    'hive.async.log.enabled': false,
    'hive.metastore.server.min.threads': 4,
    'datanucleus.schema.autoCreateAll': true,
    // Spark ships without Hive's default pool.
    'datanucleus.connectionPoolingType': 'DBCP',
    ...settings,
  });
  const conf = join(folder, 'conf');
  mkdirSync(conf, { recursive: true });
  for (const name of ['hive-site.xml', 'core-site.xml']) writeFileSync(join(conf, name), site);

  const port = wanted ?? (await freePort());
  const logPath = join(folder, 'metastore.log');
  const log = openSync(logPath, 'a');
  const small = ['-Xmx400m', '-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC'];
  const main = ['-cp', [loopback, conf, jars].join(':'), 'org.apache.hadoop.hive.metastore.HiveMetaStore'];
  const child = spawn('java', [...small, `-Djava.io.tmpdir=${folder}`, ...javaOptions, ...main, '-p', String(port)], {
    cwd: folder,
    env: isolatedEnv(folder),
    stdio: ['ignore', log, log],
  });
  closeSync(log);
  const end = supervise(child);
  while (!(await portAnswers(port))) {
    if (child.exitCode !== null) throw new Error(`The metastore ended:\n${readFileSync(logPath, 'utf8').slice(-4000)}`);
    await sleep(100);
  }
  return {
    port,
    uri: `thrift://127.0.0.1:${port}`,
    warehouse: join(folder, 'warehouse'),
    stop: (signal = 'SIGKILL') => end(signal),
  };
}
