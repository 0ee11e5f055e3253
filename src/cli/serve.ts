// The server's process, from settings to shutdown.
import { type Logger, pino } from 'pino';
import { Runtime } from '../commands/runtime.js';
import { dataFolder } from '../config/folders.js';
import { loadSettings } from '../config/load.js';
import { logLevel, logMaxFiles, logMaxSize } from '../config/settings/engine.js';
import { bindHost, maxRunningStatements } from '../config/settings/server.js';
import type { Settings } from '../config/settings.js';
import { startServer } from '../server/server.js';
import { Service } from '../service/service.js';
import { startStatusPage } from '../web/status-page.js';
import type { LaunchFlags } from './launch-flags.js';
import { logPath, RotatingFile } from './log-file.js';
import { claimDataFolder } from './pid-file.js';

/** How the server's process speaks to whoever started it. */
export interface Reporter {
  warn(text: string): void;
  started(facts: readonly (readonly [label: string, value: string])[]): void;
}

const SHUTDOWN_GRACE_MS = 20_000;
/** The threads kept free for files and quick statements. */
const SPARE_THREADS = 4;

/** A reason may quote a stranger, whose control characters must not reach a terminal. */
function plainText(line: string): string {
  const { msg, reason, err } = JSON.parse(line) as { msg: string; reason?: string; err?: { message?: string } };
  return [msg, reason ?? err?.message]
    .filter(Boolean)
    .join(': ')
    .replace(/\p{Cc}/gu, ' ');
}

function openLog(settings: Settings, dataDir: string, reporter: Reporter): Logger {
  const file = new RotatingFile(logPath(dataDir), settings.get(logMaxSize), settings.get(logMaxFiles));
  const options = {
    level: settings.get(logLevel),
    base: null,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (level: string) => ({ level }) },
  };
  return pino(options, {
    write(line: string): void {
      file.write(line);
      if (/^\{"level":"(warn|error|fatal)"/.test(line)) reporter.warn(plainText(line));
    },
  });
}

/** Each running query holds a thread of libuv's pool, whose size only the launcher can set. */
function poolWarnings(settings: Settings): string[] {
  // As many statements may be fetching as may be starting.
  const needed = 2 * settings.get(maxRunningStatements) + SPARE_THREADS;
  if (Number(process.env.UV_THREADPOOL_SIZE ?? 4) >= needed) return [];
  return [`Long queries may hold up short ones. Start with UV_THREADPOOL_SIZE=${needed} or more.`];
}

function stopOnSignals(log: Logger, close: () => Promise<void>): void {
  let stopping = false;
  const stop = (reason: string, code: number): void => {
    if (stopping) return;
    stopping = true;
    log.info({ reason }, 'Stopping');
    // Exiting waits for the engine's threads, so a stuck one needs the signal. Writes recover from it.
    setTimeout(() => process.kill(process.pid, 'SIGKILL'), SHUTDOWN_GRACE_MS);
    close().then(
      () => process.exit(code),
      (err: unknown) => {
        log.error({ err }, 'The server did not stop cleanly');
        process.exit(1);
      },
    );
  };
  for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => stop(signal, 0));
  process.on('unhandledRejection', (err) => log.error({ err }, 'A failure was not handled'));
  process.on('uncaughtException', (err) => {
    log.fatal({ err }, 'The server failed');
    stop('failure', 1);
  });
}

/** Resolves once the server listens; it then runs until a signal. */
export async function serve(flags: LaunchFlags, reporter: Reporter): Promise<void> {
  const dataDir = dataFolder();
  const { settings, warnings } = await loadSettings(flags);
  const claim = claimDataFolder(dataDir);
  const closers: (() => unknown)[] = [claim.release];
  const close = async (): Promise<void> => {
    for (let closer = closers.pop(); closer; closer = closers.pop()) await closer();
  };
  try {
    const log = openLog(settings, dataDir, reporter);
    stopOnSignals(log, close);
    for (const warning of [...flags.warnings, ...warnings, ...poolWarnings(settings)]) log.warn(warning);
    const runtime = await Runtime.open({ settings, dataDir, log });
    closers.push(() => runtime.close());
    const service = new Service(runtime);
    const server = await startServer(service);
    closers.push(() => server.close());
    const page = await startStatusPage(service, server);
    if (page) closers.push(page.close);
    claim.publish({ url: server.url, host: settings.get(bindHost), port: server.port });
    log.info({ pid: process.pid, url: server.url, warehouse: runtime.warehouse }, 'Listening');
    reporter.started([
      ['JDBC URL', server.url],
      ...(page ? [['Status page', page.url] as const] : []),
      ['Data', dataDir],
      ['Warehouse', runtime.warehouse],
      ['Log', logPath(dataDir)],
      ['Process', String(process.pid)],
    ]);
  } catch (error) {
    await close();
    throw error;
  }
}
