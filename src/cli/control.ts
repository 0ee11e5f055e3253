// `skep stop` and `skep status`.
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { dataFolder } from '../config/folders.js';
import { isAlive, runningServer, type ServerRecord } from './pid-file.js';

const STOP_WAIT_MS = 30_000;
const PROBE_WAIT_MS = 5000;
/** The exit code that init scripts give a service that is not running. */
const NOT_RUNNING = 3;
const LOOPBACK: Readonly<Record<string, string>> = { '': '127.0.0.1', '0.0.0.0': '127.0.0.1', '::': '::1' };

export async function stop(): Promise<void> {
  const server = runningServer(dataFolder());
  if (!server) return console.log(`Skep is not running on ${dataFolder()}.`);
  process.kill(server.pid, 'SIGTERM');
  const deadline = Date.now() + STOP_WAIT_MS;
  while (isAlive(server) && Date.now() < deadline) await sleep(20);
  if (!isAlive(server)) return console.log(`Stopped Skep (process ${server.pid}).`);
  process.kill(server.pid, 'SIGKILL');
  console.log(`Killed Skep (process ${server.pid}), which did not stop when asked.`);
}

function answers({ host = '', port }: ServerRecord): Promise<boolean> {
  return new Promise((resolve) => {
    if (port === undefined) return resolve(false);
    const socket = connect({ host: LOOPBACK[host] ?? host, port, timeout: PROBE_WAIT_MS });
    const settle = (answer: boolean) => (): void => {
      socket.destroy();
      resolve(answer);
    };
    socket.on('connect', settle(true)).on('error', settle(false)).on('timeout', settle(false));
  });
}

export async function status(): Promise<void> {
  const server = runningServer(dataFolder());
  if (server && (await answers(server)))
    return console.log(`Skep is running at ${server.url} (process ${server.pid}).`);
  console.log(
    server ? `Skep is process ${server.pid}, but its port does not answer.` : `Skep is not running on ${dataFolder()}.`,
  );
  process.exitCode = server ? 1 : NOT_RUNNING;
}
