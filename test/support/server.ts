// A scratch Skep in a process of its own. The benchmark uses this too, so it does not import vitest.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageRoot } from '../../src/config/install.js';

export interface ScratchServer {
  readonly port: number;
  readonly url: string;
  readonly pid: number;
  /** The data folder, which is also the server's working directory. */
  readonly dataDir: string;
  /** What it has printed so far. */
  output(): string;
  /** Ends it and resolves to its exit code. The data folder is removed unless the caller gave it. */
  stop(signal?: NodeJS.Signals): Promise<number | null>;
}

export interface ScratchOptions {
  readonly settings?: Readonly<Record<string, string | number | boolean>>;
  readonly dataDir?: string;
  readonly env?: NodeJS.ProcessEnv;
}

export const scratchFolder = (): string => realpathSync(mkdtempSync(join(tmpdir(), 'skep-test-')));

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** This process's environment, without the settings of whoever runs the tests. */
export function isolatedEnv(dataDir: string): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(SKEP|SPARK|HIVE|UV|npm)_(?!config_registry)/.test(name),
  );
  return { ...Object.fromEntries(inherited), SKEP_DATA_DIR: dataDir, SPARK_CONF_DIR: join(dataDir, 'conf') };
}

/** Ties a child's life to this process's, and returns a way to end it sooner. */
export function supervise(child: ChildProcess): (signal?: NodeJS.Signals) => Promise<number | null> {
  const kill = (): boolean => child.kill('SIGKILL');
  process.once('exit', kill);
  const exited = new Promise<number | null>((resolve) =>
    child.once('exit', resolve).once('error', () => resolve(null)),
  );
  void exited.then(() => process.off('exit', kill));
  return (signal = 'SIGTERM') => {
    child.kill(signal);
    return exited;
  };
}

export const portOf = (url: string): number => Number(/:(\d+)(\/|$)/.exec(url)?.[1]);

/** The JDBC URL that a server in the foreground prints. Rejects with its output if it ends first. */
export function announcedUrl(child: ChildProcess): Promise<string> {
  let output = '';
  return new Promise((resolve, reject) => {
    const streams = [child.stdout, child.stderr];
    const collect = (data: Buffer): void => {
      output += data;
      const found = /JDBC URL: +(\S+)\n/.exec(output)?.[1];
      if (!found) return;
      for (const stream of streams) stream?.off('data', collect);
      resolve(found);
    };
    for (const stream of streams) stream?.on('data', collect);
    child.once('error', reject).once('close', () => reject(new Error(`Skep ended:\n${output}`)));
  });
}

/** Starts a server on a free loopback port. Rejects with what it printed if it does not start. */
export async function startSkep(options: ScratchOptions = {}): Promise<ScratchServer> {
  const dataDir = options.dataDir ?? scratchFolder();
  const settings = {
    'hive.server2.thrift.port': 0,
    'hive.server2.thrift.http.port': 0,
    'spark.ui.enabled': false,
    ...options.settings,
  };
  const flags = Object.entries(settings).flatMap(([key, value]) => ['--conf', `${key}=${value}`]);
  const child = spawn(join(packageRoot, 'bin', 'skep'), ['start', '--foreground', ...flags], {
    cwd: dataDir,
    env: { ...isolatedEnv(dataDir), ...options.env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const end = supervise(child);
  const stop = async (signal?: NodeJS.Signals): Promise<number | null> => {
    const code = await end(signal);
    if (!options.dataDir) rmSync(dataDir, { recursive: true, force: true });
    return code;
  };
  let output = '';
  const keep = (data: Buffer): void => {
    output += data;
  };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', keep);
  const url = await announcedUrl(child).catch((error: unknown) => stop().then(() => Promise.reject(error)));
  return { port: portOf(url), url, pid: child.pid ?? 0, dataDir, output: () => output, stop };
}
