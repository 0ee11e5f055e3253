// Real Spark and real clients, installed on first use into a cache folder.
// The benchmark uses this too, so it does not import vitest.
import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { closeSync, existsSync, mkdirSync, openSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SPARK_VERSION } from '../../src/config/install.js';
import { processStamp } from '../../src/config/process.js';
import { freePort, isolatedEnv, scratchFolder, supervise } from './server.js';

export const peerCache: string =
  process.env.SKEP_PEER_CACHE || join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'skep');

const SPARK_AND_CLIENTS = [
  `pyspark[connect]==${SPARK_VERSION}`,
  'pyhive==0.7.0',
  'impyla==0.24.0',
  'thrift',
  'thrift-sasl',
  'pure-sasl',
  'sqlalchemy',
  'psutil',
];

/** A command that succeeds where each is usable. Debian has a Python without `venv`. */
const RUNTIMES = {
  java: ['java', '--version'],
  python: ['python3', '-c', 'import ensurepip'],
  maven: ['mvn', '--version'],
  git: ['git', '--version'],
  openssl: ['openssl', 'version'],
} as const;
const SPARK_START_MS = 300_000;

/**
 * For `describe.skipIf(lacks('java', 'python'))`: whether a runtime is missing, which it also says aloud.
 * Under CI nothing is skipped, so a missing runtime fails the tests.
 */
export function lacks(...runtimes: (keyof typeof RUNTIMES)[]): boolean {
  if (process.env.CI) return false;
  const missing = runtimes.filter((name) => spawnSync(RUNTIMES[name][0], RUNTIMES[name].slice(1)).status !== 0);
  if (missing.length > 0) process.stderr.write(`Skipping tests that need ${missing.join(' and ')}: not installed.\n`);
  return missing.length > 0;
}

export interface Outcome {
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export interface RunOptions {
  readonly input?: string;
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
}

export function run(command: string, args: readonly string[], options: RunOptions = {}): Promise<Outcome> {
  const child = spawn(command, args, { cwd: options.cwd, env: options.env });
  supervise(child);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  child.stdin.on('error', () => undefined).end(options.input);
  return new Promise((resolve, reject) =>
    child.on('error', reject).on('close', (code) => resolve({ code, ...output })),
  );
}

/** As `run`, for a command that must succeed. Resolves to its standard output. */
export async function mustRun(command: string, args: readonly string[], options: RunOptions = {}): Promise<string> {
  const { code, stdout, stderr } = await run(command, args, options);
  if (code === 0) return stdout;
  throw new Error(`${command} exited with ${code}:\n${stdout.slice(-4000)}\n${stderr.slice(-4000)}`);
}

async function lock(path: string): Promise<void> {
  for (;;) {
    try {
      return writeFileSync(path, `${process.pid} ${processStamp(process.pid)}`, { flag: 'wx' });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
    await sleep(500);
    const [, pid, stamp] = (existsSync(path) && /^(\d+) (.*)$/.exec(readFileSync(path, 'utf8'))) || [];
    if (pid && processStamp(Number(pid)) !== stamp) rmSync(path, { force: true });
  }
}

/** A cache folder that `fill` made from `recipe`. It is made once, even when several processes ask at once. */
export async function cached(
  name: string,
  recipe: unknown,
  fill: (folder: string) => Promise<unknown>,
): Promise<string> {
  const folder = join(
    peerCache,
    `${name}-${createHash('sha1').update(JSON.stringify(recipe)).digest('hex').slice(0, 8)}`,
  );
  const ready = `${folder}.ready`;
  const isReady = (): boolean => existsSync(ready) && existsSync(folder);
  if (isReady()) return folder;
  mkdirSync(peerCache, { recursive: true });
  await lock(`${folder}.lock`);
  try {
    if (isReady()) return folder;
    process.stderr.write(`Installing ${name} into ${folder}\n`);
    for (const path of [ready, folder]) rmSync(path, { recursive: true, force: true });
    mkdirSync(folder);
    await fill(folder);
    writeFileSync(ready, '');
    return folder;
  } finally {
    rmSync(`${folder}.lock`, { force: true });
  }
}

/** The `bin` folder of a Python environment with these packages; by default, Spark, PyHive and impyla. */
export async function pythonBin(name = 'spark', packages: readonly string[] = SPARK_AND_CLIENTS): Promise<string> {
  const folder = await cached(name, packages, async (venv) => {
    await mustRun('python3', ['-m', 'venv', venv]);
    await mustRun(join(venv, 'bin', 'pip'), ['install', '--quiet', '--no-compile', ...packages]);
  });
  return join(folder, 'bin');
}

/** Runs the Python that has Spark and the clients, and resolves to what it prints. */
export async function python(args: readonly string[], options: RunOptions = {}): Promise<string> {
  return mustRun(join(await pythonBin(), 'python'), args, options);
}

/** Spark's installation, with `bin/` and `jars/`. */
export async function sparkHome(): Promise<string> {
  const lib = join(await pythonBin(), '..', 'lib');
  return join(lib, readdirSync(lib).find((name) => name.startsWith('python')) ?? '', 'site-packages', 'pyspark');
}

/** The environment in which Spark's programs keep to loopback and to the folder. */
export async function sparkEnv(folder: string): Promise<NodeJS.ProcessEnv> {
  const PYSPARK_PYTHON = join(await pythonBin(), 'python');
  return { ...isolatedEnv(folder), SPARK_HOME: await sparkHome(), SPARK_LOCAL_IP: '127.0.0.1', PYSPARK_PYTHON };
}

/** The path of one jar from Maven, given as `group:artifact:version[:jar:classifier]`. */
export async function mavenJar(coordinates: string): Promise<string> {
  const folder = await cached(coordinates.split(':')[1] ?? 'jar', coordinates, (target) =>
    mustRun('mvn', ['-B', '-q', 'dependency:copy', `-Dartifact=${coordinates}`, `-DoutputDirectory=${target}`], {
      cwd: target,
    }),
  );
  return join(folder, readdirSync(folder).find((name) => name.endsWith('.jar')) ?? '');
}

/** Runs Hive's own beeline, the one that ships with Spark. */
export async function beeline(args: readonly string[], options: RunOptions = {}): Promise<Outcome> {
  const home = scratchFolder();
  const env = { ...(await sparkEnv(home)), SPARK_BEELINE_OPTS: `-Duser.home=${home} -XX:TieredStopAtLevel=1` };
  try {
    return await run(join(await sparkHome(), 'bin', 'beeline'), args, { ...options, env: { ...env, ...options.env } });
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}

export const portAnswers = (port: number): Promise<boolean> =>
  new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => resolve(Boolean(socket.destroy())));
    socket.on('error', () => resolve(false));
  });

export interface SparkOptions {
  readonly settings?: Readonly<Record<string, string | number | boolean>>;
  /** Holds its metastore, `warehouse/` and `spark.log`. By default a scratch folder, removed by `stop`. */
  readonly folder?: string;
  readonly memory?: string;
}

export interface SparkServer {
  readonly port: number;
  readonly url: string;
  readonly pid: number;
  readonly folder: string;
  stop(): Promise<void>;
}

async function submit(port: number, url: string, main: readonly string[], options: SparkOptions): Promise<SparkServer> {
  const folder = options.folder ?? scratchFolder();
  mkdirSync(folder, { recursive: true });
  const settings = {
    'spark.ui.enabled': false,
    'spark.sql.shuffle.partitions': 4,
    'spark.sql.warehouse.dir': join(folder, 'warehouse'),
    'spark.local.dir': join(folder, 'local'),
    ...options.settings,
  };
  const flags = Object.entries(settings).flatMap(([key, value]) => ['--conf', `${key}=${value}`]);
  const args = ['--master', 'local[*]', '--driver-memory', options.memory ?? '2g', ...flags, ...main];
  const env = await sparkEnv(folder);
  const logPath = join(folder, 'spark.log');
  const log = openSync(logPath, 'a');
  const child = spawn(join(await sparkHome(), 'bin', 'spark-submit'), args, {
    cwd: folder,
    env,
    stdio: ['ignore', log, log],
  });
  closeSync(log);
  const end = supervise(child);
  const stop = async (): Promise<void> => {
    await end(options.folder ? 'SIGTERM' : 'SIGKILL');
    if (!options.folder) rmSync(folder, { recursive: true, force: true });
  };
  for (const deadline = Date.now() + SPARK_START_MS; !(await portAnswers(port)); await sleep(50)) {
    if (child.exitCode === null && child.signalCode === null && Date.now() < deadline) continue;
    const tail = readFileSync(logPath, 'utf8').slice(-4000);
    await stop();
    throw new Error(`Spark did not start:\n${tail}`);
  }
  return { port, url, pid: child.pid ?? 0, folder, stop };
}

/** Starts a real Spark Thrift Server on a free loopback port. */
export async function startSpark(options: SparkOptions = {}): Promise<SparkServer> {
  const port = await freePort();
  const main = ['--class', 'org.apache.spark.sql.hive.thriftserver.HiveThriftServer2', 'spark-internal'];
  const address = [`hive.server2.thrift.port=${port}`, 'hive.server2.thrift.bind.host=127.0.0.1'];
  const flags = address.flatMap((pair) => ['--hiveconf', pair]);
  return submit(port, `jdbc:hive2://127.0.0.1:${port}`, [...main, ...flags], options);
}

/** Starts a real Spark Connect server on a free loopback port. */
export async function startSparkConnect(options: SparkOptions = {}): Promise<SparkServer> {
  const port = await freePort();
  const address = { 'spark.connect.grpc.binding.port': port, 'spark.connect.grpc.binding.address': '127.0.0.1' };
  const main = ['--class', 'org.apache.spark.sql.connect.service.SparkConnectServer', 'spark-internal'];
  return submit(port, `sc://127.0.0.1:${port}`, main, { ...options, settings: { ...address, ...options.settings } });
}
