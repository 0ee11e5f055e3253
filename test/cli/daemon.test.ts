// The daemon's commands, run as a user runs them.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, onTestFinished, test } from 'vitest';
import { packageRoot } from '../../src/config/install.js';
import { HiveClient } from '../support/hive-client.js';
import { ENDLESS, hasIPv6 } from '../support/listening.js';
import { portAnswers, run } from '../support/peers.js';
import { announcedUrl, freePort, isolatedEnv, portOf, scratchFolder, startSkep, supervise } from '../support/server.js';

const SKEP = join(packageRoot, 'bin', 'skep');
const START = join(packageRoot, 'sbin', 'start-thriftserver.sh');
const STOP = join(packageRoot, 'sbin', 'stop-thriftserver.sh');
const NO_PAGE = ['--conf', 'spark.ui.enabled=false'];

let folder = '';
let data = '';
const environment = (more) => ({ ...isolatedEnv(data), HIVE_SERVER2_THRIFT_PORT: '0', ...more });
const command = (program, args = [], env = {}) => run(program, args, { cwd: folder, env: environment(env) });
const start = (args = [], env = {}) => command(START, [...NO_PAGE, ...args], env);
const portIn = ({ stdout, stderr }) =>
  Number(/JDBC URL: +jdbc:hive2:\/\/\S+:(\d+)/.exec(stdout)?.[1] ?? expect.fail(stderr));
const pid = () => Number(readFileSync(join(data, 'skep.pid'), 'utf8'));

async function ask(port, sql, options = {}) {
  const client = await HiveClient.open(port, options);
  return client.rows(sql).finally(() => client.drop());
}

beforeEach(() => {
  folder = scratchFolder();
  data = join(folder, 'my data');
});
afterEach(async () => {
  if (existsSync(join(data, 'server.json'))) await command(STOP);
  rmSync(folder, { recursive: true });
});

test('start, status and stop, with tables that outlive the server', async () => {
  const started = await start();
  const port = portIn(started);
  expect(started).toMatchObject({ code: 0, stderr: '' });
  expect(started.stdout).toContain(`jdbc:hive2://localhost:${port}\n`);
  for (const path of [data, join(data, 'spark-warehouse'), join(data, 'logs', 'skep.log')])
    expect(started.stdout).toContain(`${path}\n`);
  await ask(port, 'CREATE TABLE kept AS SELECT 7 AS n', { host: '127.0.0.1' });
  if (hasIPv6) expect(await ask(port, 'SELECT 1', { host: '::1' })).toEqual([[1]]);
  expect(await command(SKEP, ['status'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(`process ${pid()}`),
  });
  expect(await start()).toMatchObject({ code: 1, stderr: expect.stringMatching(/^skep: Skep is already running/) });

  expect(await command(STOP)).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Stopped/) });
  expect([await portAnswers(port), existsSync(join(data, 'skep.pid'))]).toEqual([false, false]);
  expect((await command(SKEP, ['status'])).code).toBe(3);
  expect(await command(SKEP, ['stop'])).toMatchObject({ code: 0, stdout: expect.stringContaining('not running') });
  expect(await ask(portIn(await start()), 'SELECT n FROM kept')).toEqual([[7]]);
});

test('the files of a killed server are no obstacle, and the new owner of its pid is left alone', async () => {
  await start();
  const [killed, record] = [pid(), readFileSync(join(data, 'server.json'), 'utf8')];
  process.kill(killed, 'SIGKILL');
  const bystander = spawn('sleep', ['600']);
  onTestFinished(() => void bystander.kill());
  writeFileSync(join(data, 'server.json'), JSON.stringify({ ...JSON.parse(record), pid: bystander.pid }));
  writeFileSync(join(data, 'skep.pid'), `${bystander.pid}\n`);
  expect((await command(STOP)).stdout).toContain('not running');
  expect(await ask(portIn(await start()), 'SELECT 1')).toEqual([[1]]);
  expect(bystander.signalCode).toBeNull();
});

test('a port that is taken fails the start, and leaves no claim', async () => {
  const squatter = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void squatter.close());
  await once(squatter, 'listening');
  const { port } = squatter.address();
  expect(await start(['--hiveconf', `hive.server2.thrift.port=${port}`])).toEqual({
    code: 1,
    stdout: '',
    stderr: `skep: Cannot listen on localhost:${port}: the port is already in use.\n`,
  });
  expect(existsSync(join(data, 'server.json'))).toBe(false);
});

test.each([
  [['--conf', 'spark.sql.shuffle.partitions=0'], /"spark.sql.shuffle.partitions" is invalid.*the command line/],
  [['--conf', 'novalue'], /--conf takes key=value/],
  [['--hiveconf'], /--hiveconf needs a value/],
  [['--unheard-of'], /Unknown option --unheard-of/],
  [['--properties-file', 'missing.conf'], /Cannot read the settings in .*missing.conf/],
])('start %j is refused', async (args, cause) => {
  expect(await start(args)).toMatchObject({ code: 1, stderr: expect.stringMatching(cause) });
});

test('--help starts nothing, wherever it stands', async () => {
  expect(await start(['--master', 'local', '--help'])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/--hiveconf.*--properties-file.*SKEP_DATA_DIR/s),
  });
  expect(existsSync(data)).toBe(false);
});

test("files, the environment and Spark's flags configure it, from a path with spaces and through links", async () => {
  const home = join(folder, 'skep home');
  for (const part of ['bin', 'sbin', 'scripts', 'dist', 'conf', 'package.json'])
    cpSync(join(packageRoot, part), join(home, part), { recursive: true });
  symlinkSync(join(packageRoot, 'node_modules'), join(home, 'node_modules'));
  mkdirSync(join(folder, 'links'));
  symlinkSync('../skep home/sbin/start-thriftserver.sh', join(folder, 'links', 'first'));
  symlinkSync('links/first', join(folder, 'second'));
  const template = readFileSync(join(home, 'conf', 'hive-site.xml.template'), 'utf8');
  writeFileSync(join(home, 'conf', 'hive-site.xml'), template.replace('>200<', '>12<'));
  writeFileSync(join(folder, 'my settings'), 'from.file yes\nspark.sql.warehouse.dir the tables\n');
  const port = await freePort();
  const flags = ['--name', 'x', '--hiveconf', 'a=b c', '--master', 'local[1]', '--properties-file', 'my settings'];
  const started = await command('./second', [...flags, '--driver-memory=512m', ...NO_PAGE], {
    SPARK_CONF_DIR: '',
    HIVE_SERVER2_THRIFT_PORT: `${port}`,
  });

  expect(started.stderr).toBe('Warning: --name means nothing to Skep, and is ignored.\n');
  expect(started.stdout).toContain(join(folder, 'the tables'));
  expect(Object.fromEntries(await ask(port, 'SET'))).toMatchObject({
    a: 'b c',
    'from.file': 'yes',
    'spark.sql.shuffle.partitions': '12',
    'skep.engine.threads': '1',
    'skep.engine.memoryLimit': '512m',
  });
});

test('SPARK_NO_DAEMONIZE keeps it in the foreground, where SIGTERM cancels work and ends it cleanly', async () => {
  const child = spawn(START, NO_PAGE, { env: environment({ SPARK_NO_DAEMONIZE: '1', TMPDIR: folder }) });
  const stop = supervise(child);
  onTestFinished(() => stop('SIGKILL'));
  const client = await HiveClient.open(portOf(await announcedUrl(child)));
  expect(pid()).toBe(child.pid);
  await client.call('GetOperationStatus', { operationHandle: await client.start(ENDLESS) });
  expect(await stop('SIGTERM')).toBe(0);
  expect(readFileSync(join(data, 'logs', 'skep.log'), 'utf8')).toContain('Statement canceled');
  expect(readdirSync(folder)).toEqual(['my data']);
});

test('the log is JSON lines, rotated by size', async () => {
  const server = await startSkep({ settings: { 'skep.log.maxSize': '1k', 'skep.log.maxFiles': 2 } });
  onTestFinished(() => server.stop());
  for (let n = 0; n < 12; n++) await ask(server.port, `SELECT ${n},\n'x'`);
  const logs = join(server.dataDir, 'logs');
  expect(readdirSync(logs)).toEqual(['skep.log', 'skep.log.1', 'skep.log.2']);
  const lines = readFileSync(join(logs, 'skep.log.1'), 'utf8').trim().split('\n');
  expect(lines.map((line) => JSON.parse(line))).toContainEqual(
    expect.objectContaining({ user: 'ann', statement: expect.stringMatching(/^SELECT \d+,\n'x'$/) }),
  );
});
