// `skep start`. In the background, the server is a child that reports over IPC until it listens.
import { closeSync, mkdirSync, openSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { dataFolder } from '../config/folders.js';
import { packageRoot } from '../config/install.js';
import { messageOf, SkepError } from '../types/errors.js';
import { CommandError, type LaunchFlags, parseLaunchFlags } from './launch-flags.js';
import { logPath } from './log-file.js';
import type { Reporter } from './serve.js';

type Facts = Parameters<Reporter['started']>[0];
type Message = { readonly warning: string } | { readonly facts: Facts } | { readonly failure: string };

const CHILD_MARK = 'SKEP_LAUNCHED';

export const failureText = (error: unknown): string => (error instanceof SkepError ? error.detail : messageOf(error));

const terminal: Reporter = {
  warn: (text) => void process.stderr.write(`Warning: ${text}\n`),
  started(facts): void {
    const lines = facts.map(([label, value]) => `  ${`${label}:`.padEnd(13)}${value}\n`);
    process.stdout.write(`Skep is running.\n${lines.join('')}`);
  },
};

/** Start-up code runs once. Optimising it would only take a core and 4 MB. */
async function serve(flags: LaunchFlags, reporter: Reporter): Promise<void> {
  setFlagsFromString('--no-opt');
  await (await import('./serve.js')).serve(flags, reporter);
  setFlagsFromString('--opt');
}

async function serveForLauncher(flags: LaunchFlags): Promise<void> {
  // The launcher may be gone; the callback keeps that from being an error.
  const send = (message: Message): void => void (process.connected && process.send?.(message, () => undefined));
  try {
    await serve(flags, { warn: (warning) => send({ warning }), started: (facts) => send({ facts }) });
  } catch (error) {
    process.send?.({ failure: failureText(error) } satisfies Message, () => process.exit(1));
  }
}

async function launch(args: readonly string[]): Promise<void> {
  const { spawn } = await import('node:child_process');
  const outPath = join(dirname(logPath(dataFolder())), 'skep.out');
  mkdirSync(dirname(outPath), { recursive: true });
  const out = openSync(outPath, 'a', 0o600);
  const child = spawn(process.execPath, [...process.execArgv, join(packageRoot, 'dist', 'skep.js'), 'start', ...args], {
    detached: true,
    stdio: ['ignore', out, out, 'ipc'],
    env: { ...process.env, [CHILD_MARK]: '1' },
  });
  closeSync(out);
  const facts = await new Promise<Facts>((resolve, reject) => {
    let failure = `The server ended as it started. See ${outPath}.`;
    child.on('error', reject).on('close', () => reject(new CommandError(failure)));
    child.on('message', (message: Message) => {
      if ('warning' in message) terminal.warn(message.warning);
      else if ('facts' in message) resolve(message.facts);
      else failure = message.failure;
    });
  });
  child.disconnect();
  child.unref();
  terminal.started(facts);
}

export async function start(args: readonly string[]): Promise<void> {
  const flags = parseLaunchFlags(args);
  if (process.env[CHILD_MARK]) {
    delete process.env[CHILD_MARK];
    return serveForLauncher(flags);
  }
  if (!flags.foreground) return launch(args);
  // A reader of our output that goes away must not take the server with it.
  for (const output of [process.stdout, process.stderr]) output.on('error', () => undefined);
  return serve(flags, terminal);
}
