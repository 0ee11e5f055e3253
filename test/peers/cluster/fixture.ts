import { afterAll, beforeAll } from 'vitest';
import { Runtime } from '../../../src/commands/runtime.js';
import { Session } from '../../../src/commands/session.js';
import { Settings } from '../../../src/config/settings.js';
import { TOKEN } from '../../support/cluster.js';
import { resultText, runIn } from '../../support/sql.js';

export const remoteUrl = (port) => `sc://127.0.0.1:${port}/;token=${TOKEN}`;

export const bothPeers = ({ metastore, spark }) => ({
  'hive.metastore.uris': metastore.uri,
  'spark.remote': remoteUrl(spark.port),
});

/** A Skep in this process. `connect` gives a session on one engine. */
export async function openSkep(values) {
  const settings = new Settings();
  for (const [key, value] of Object.entries(values)) settings.set(key, String(value));
  const runtime = await Runtime.open({ settings });
  const sessions = [];
  function connect(engine = 'embedded', user = 'tester') {
    const session = new Session(runtime, user);
    session.settings.set('skep.engine', engine);
    sessions.push(session);
    const run = (sql, signal) => runIn(session, sql, signal);
    async function all(...statements) {
      for (const sql of statements) await run(sql);
    }
    async function answer(sql) {
      const { names, types, rows } = await run(sql);
      return { names, types, rows };
    }
    return { session, run, all, answer, text: async (sql) => resultText(await run(sql)) };
  }
  async function close() {
    await Promise.all(sessions.map((session) => session.close()));
    await runtime.close();
  }
  return { runtime, connect, close };
}

export async function withSkep(values, work) {
  const skep = await openSkep(values);
  await work(skep).finally(skep.close);
}

/** A Skep for the enclosing suite, with a new database. Its sessions `here` and `spark` are in that database. */
export function useDatabase(cluster, prefix, settings = () => ({})) {
  const database = `${prefix}_${process.pid}`;
  const suite = { database };
  beforeAll(async () => {
    const skep = await openSkep({ ...bothPeers(cluster), ...settings() });
    const connect = (engine, user) => {
      const client = skep.connect(engine, user);
      client.session.database = database;
      return client;
    };
    Object.assign(suite, skep, { connect, here: connect('embedded'), spark: connect('spark') });
    await suite.here.run(`CREATE DATABASE ${database}`);
  });
  afterAll(() => suite.close?.());
  return suite;
}
