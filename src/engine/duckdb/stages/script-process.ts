// The process of a TRANSFORM script.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { chmod, cp, mkdir, open } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import { messageOf, SkepError } from '../../../types/errors.js';
import type { StageIo } from './io.js';

export interface ScriptPaths {
  readonly input: string;
  readonly output: string;
  /** The working directory, which gets the session's files. */
  readonly folder: string;
}

const STDERR_KEPT = 4000;

/** Copies, so that they can be made executable and a script cannot spoil the originals. */
async function placeFiles(folder: string, files: ReadonlyMap<string, string>): Promise<void> {
  await mkdir(folder);
  for (const [name, path] of files) {
    await cp(path, join(folder, name), { recursive: true, dereference: true }).catch((error: unknown) => {
      throw new SkepError('PATH_NOT_FOUND', `Cannot give the script the added file ${path}: ${messageOf(error)}.`);
    });
    await chmod(join(folder, name), 0o700);
  }
}

function killGroup(pid: number | undefined): void {
  try {
    if (pid) process.kill(-pid, 'SIGKILL');
  } catch {
    // All of it has ended already.
  }
}

/** Runs a command from one file into another. Whatever it started ends with it, or with the statement. */
export async function runScriptProcess(command: string, paths: ScriptPaths, { files, signal }: StageIo): Promise<void> {
  await placeFiles(paths.folder, files);
  const input = await open(paths.input, 'r');
  // A script may reopen /dev/stdout, and then only appending keeps the two writers from overwriting each other.
  const output = await open(paths.output, 'a');
  try {
    signal?.throwIfAborted();
    const child = spawn(existsSync('/bin/bash') ? '/bin/bash' : '/bin/sh', ['-c', command], {
      cwd: paths.folder,
      env: { ...process.env, PATH: `${process.env.PATH}${delimiter}${paths.folder}` },
      stdio: [input.fd, output.fd, 'pipe'],
      detached: true,
    });
    let complaints = '';
    child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      complaints = (complaints + text).slice(-STDERR_KEPT);
    });
    const kill = (): void => killGroup(child.pid);
    const [code, killedBy] = await once(child, 'close', { signal })
      .catch((error: unknown) => Promise.reject(signal?.aborted ? signal.reason : error))
      .finally(kill);
    if (code === 0) return;
    const ending = killedBy ? `was ended by ${killedBy}` : `exited with status ${code}`;
    throw new SkepError('FAILED_EXECUTE_UDF', `The script \`${command}\` ${ending}.\n${complaints}`.trimEnd());
  } finally {
    await Promise.all([input.close(), output.close()]);
  }
}
