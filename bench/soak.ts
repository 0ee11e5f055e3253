// Many clients at once, with cancels and dropped sockets, against a scratch server. Every answer is checked, and the
// server's memory and file descriptors must end where they settled. Linux only.
// Usage: npm run soak -- [--minutes 10] [--clients 100]
import { deepStrictEqual, ok, rejects } from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { TFetchOrientation, TOperationState } from '../src/wire/generated/tcli-service.js';
import { HiveClient } from '../test/support/hive-client.js';
import { seeded } from '../test/support/random.js';
import { freePort, startSkep } from '../test/support/server.js';
import { median, megabytes } from './tools.js';

type Random = ReturnType<typeof seeded>;
/** Resolves to `dropped` if it ended the connection. */
type Action = (client: HiveClient, random: Random, id: number) => Promise<unknown>;

const ROWS = 200_000;
const SAMPLES = 40;
const SLOW = 'SELECT max(id % 7) FROM range(9000000000000)';
/** How far the last quarter's memory may lie above the second quarter's. */
const MEMORY_TOLERANCE = 1.15;
/** In a shorter run the heaps are still growing to their working size in the second quarter. */
const SETTLED_MS = 4 * 60_000;
const DESCRIPTOR_TOLERANCE = 5;

const ACTIONS: Record<string, readonly [weight: number, action: Action]> = {
  constant: [
    30,
    async (client, random, id) => {
      const n = random.below(1e6);
      deepStrictEqual(await client.rows(`SELECT ${n} + 1, current_user()`), [[n + 1, `user${id}`]]);
    },
  ],
  aggregate: [
    25,
    async (client, random) => {
      const n = BigInt(1 + random.below(ROWS));
      deepStrictEqual(await client.rows(`SELECT count(*), sum(id) FROM facts WHERE id < ${n}`), [
        [n, (n * (n - 1n)) / 2n],
      ]);
    },
  ],
  stream: [
    8,
    async (client, random) => {
      const [first, count] = [random.below(ROWS / 2), random.below(5000)];
      const rows = await client.rows(
        `SELECT int(id), label FROM facts WHERE id >= ${first} ORDER BY id LIMIT ${count}`,
      );
      deepStrictEqual(
        rows,
        Array.from({ length: count }, (_, i) => [first + i, `label of row ${first + i}`]),
      );
    },
  ],
  sessionState: [
    8,
    async (client, random) => {
      const n = random.below(1e6);
      await client.query(`SET mine=${n}`);
      await client.query(`CREATE OR REPLACE TEMP VIEW mine AS SELECT \${mine} AS n`);
      deepStrictEqual(await client.rows('SELECT n FROM mine'), [[n]]);
    },
  ],
  write: [
    3,
    async (client, random, id) => {
      const n = random.below(1e6);
      await client.query(`INSERT OVERWRITE notes PARTITION (owner = ${id}) VALUES (${n})`);
      deepStrictEqual(await client.rows(`SELECT n FROM notes WHERE owner = ${id}`), [[n]]);
    },
  ],
  metadata: [
    8,
    async (client) => {
      const { rows } = await client.metadata('GetColumns', { schemaName: 'default', tableName: 'facts' });
      deepStrictEqual(
        rows.map((row: unknown[]) => row[3]),
        ['id', 'label'],
      );
    },
  ],
  failure: [5, (client) => rejects(client.rows('SELECT 1 DIV (id - 5) FROM range(10)'), { sqlState: '22012' })],
  rewind: [
    1,
    async (client) => {
      const operationHandle = await client.start("SELECT int(id), repeat('x', 2000) FROM range(5000)");
      while ((await client.fetch(operationHandle)).rows.length > 0);
      const { rows } = await client.fetch(operationHandle, 1, { orientation: TFetchOrientation.FETCH_FIRST });
      deepStrictEqual(rows, [[0, 'x'.repeat(2000)]]);
      await client.call('CloseOperation', { operationHandle });
    },
  ],
  cancel: [
    4,
    async (client, random) => {
      const operationHandle = await client.start(SLOW);
      await sleep(random.below(100));
      await client.call('CancelOperation', { operationHandle });
      deepStrictEqual((await client.settled(operationHandle)).operationState, TOperationState.CANCELED_STATE);
      await client.call('CloseOperation', { operationHandle });
    },
  ],
  dropWhileRunning: [
    2,
    async (client, random) => {
      client.call('ExecuteStatement', { statement: SLOW }).catch(() => undefined);
      await sleep(random.below(100));
      return 'dropped';
    },
  ],
  dropWhileReading: [
    2,
    async (client) => {
      await client.fetch(await client.start('SELECT id, string(id) FROM range(1000000000)'));
      return 'dropped';
    },
  ],
};
const WEIGHTED = Object.entries(ACTIONS).flatMap(([name, [weight, action]]) => Array(weight).fill([name, action]));

const { values: options } = parseArgs({
  options: { minutes: { type: 'string', default: '10' }, clients: { type: 'string', default: '100' } },
});
const durationMs = Number(options.minutes) * 60_000;
const httpPort = await freePort();
const server = await startSkep({
  settings: {
    'hive.server2.transport.mode': 'all',
    'hive.server2.thrift.http.port': httpPort,
    // Sessions over HTTP outlive their sockets, so only this frees the abandoned ones.
    'hive.server2.idle.session.timeout': '20s',
  },
});
const counts = new Map<string, number>();
const faults: string[] = [];

const descriptors = (): number => readdirSync(`/proc/${server.pid}/fd`).length;

async function runClient(id: number, deadline: number): Promise<void> {
  const random = seeded(id + 1);
  const transport = id % 10 === 0 ? 'http' : id % 10 === 1 ? 'nosasl' : 'sasl';
  while (Date.now() < deadline) {
    const client = await HiveClient.open(transport === 'http' ? httpPort : server.port, {
      transport,
      user: `user${id}`,
    });
    for (let outcome: unknown; outcome !== 'dropped' && Date.now() < deadline; await sleep(random.below(200))) {
      const [name, action] = random.pick(WEIGHTED);
      counts.set(name, (counts.get(name) ?? 0) + 1);
      outcome = await action(client, random, id).catch((error: Error) => {
        faults.push(`${name}, client ${id}: ${error.message.slice(0, 300)}`);
        return 'dropped';
      });
    }
    client.drop();
  }
}

async function watch(): Promise<number[]> {
  const memory: number[] = [];
  for (let sample = 1; sample <= SAMPLES; sample++) {
    await sleep(durationMs / SAMPLES);
    memory.push(megabytes(server.pid, 'VmRSS'));
    if (sample % 4 === 0)
      console.log(
        `${(sample * 100) / SAMPLES}%: ${megabytes(server.pid, 'VmRSS')} MB, ${descriptors()} descriptors, ${faults.length} faults`,
      );
  }
  return memory;
}

try {
  const setup = await HiveClient.open(server.port);
  await setup.query(`CREATE TABLE facts AS SELECT id, concat('label of row ', id) AS label FROM range(${ROWS})`);
  await setup.query('CREATE TABLE notes (n INT) PARTITIONED BY (owner INT)');
  setup.drop();
  const before = descriptors();
  const deadline = Date.now() + durationMs;
  const clients = Array.from({ length: Number(options.clients) }, (_, id) => runClient(id, deadline));
  const [memory] = await Promise.all([watch(), ...clients]);
  for (let waited = 0; waited < 40 && descriptors() > before + DESCRIPTOR_TOLERANCE; waited++) await sleep(1000);
  const [early, late] = [median(memory.slice(SAMPLES / 4, SAMPLES / 2)), median(memory.slice(-SAMPLES / 4))];
  console.log([...counts].map(([name, count]) => `${name} ${count}`).join(', '));
  console.log(`Memory: ${early} MB in the second quarter, ${late} MB in the last, ${Math.max(...memory)} MB at most`);
  console.log(`Descriptors: ${before} before, ${descriptors()} after`);
  ok(faults.length === 0, `${faults.length} wrong answers or errors:\n${faults.slice(0, 10).join('\n')}`);
  if (durationMs < SETTLED_MS) console.log('The run was too short to judge memory.');
  else ok(late <= early * MEMORY_TOLERANCE, 'Memory grew.');
  ok(descriptors() <= before + DESCRIPTOR_TOLERANCE, 'Descriptors leaked.');
  console.log('No wrong answers.');
} finally {
  await server.stop();
}
