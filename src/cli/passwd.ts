import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import type { Argv } from 'yargs';
import { dataFolder } from '../config/folders.js';
import { loadSettings } from '../config/load.js';
import { deleteUser, passwordFilePath, readPasswordFile, setPassword } from '../server/auth/password-file.js';
import { messageOf } from '../types/errors.js';
import { CommandError } from './launch-flags.js';

interface PasswdOptions {
  readonly user: string | undefined;
  readonly file: string | undefined;
  readonly delete: boolean | undefined;
  readonly list: boolean | undefined;
}

export const describePasswd = (parser: Argv): Argv<PasswdOptions> =>
  parser
    .positional('user', { type: 'string', describe: 'The user to add, change or delete' })
    .option('delete', { type: 'boolean', describe: 'Remove the user' })
    .option('list', { type: 'boolean', describe: 'Print the users', conflicts: ['user', 'delete'] })
    .option('file', { type: 'string', describe: 'The password file, if not the configured one' })
    .epilogue('The password is asked for at a terminal, and otherwise read from standard input.');

async function askTwice(): Promise<string> {
  const silence = new Writable({ write: (_chunk, _encoding, done): void => done() });
  const terminal = createInterface({ input: process.stdin, output: silence, terminal: true, historySize: 0 });
  const lines = terminal[Symbol.asyncIterator]();
  const ask = async (prompt: string): Promise<string> => {
    process.stderr.write(prompt);
    const { value, done } = await lines.next();
    process.stderr.write('\n');
    if (done) throw new Error('Nothing was changed.');
    return value;
  };
  try {
    const password = await ask('New password: ');
    if (password !== (await ask('Again: '))) throw new Error('The passwords differ.');
    return password;
  } finally {
    terminal.close();
  }
}

const readPassword = async (): Promise<string> =>
  process.stdin.isTTY ? askTwice() : (await text(process.stdin)).replace(/\r?\n$/, '');

async function change(options: PasswdOptions): Promise<string> {
  const { user, file, list } = options;
  const path = file ?? passwordFilePath((await loadSettings()).settings, dataFolder());
  if (list) return [...(await readPasswordFile(path)).keys()].map((name) => `${name}\n`).join('');
  if (user === undefined) throw new Error('Name a user, or give --list.');
  if (options.delete) await deleteUser(path, user);
  else await setPassword(path, user, await readPassword());
  return `${options.delete ? 'Removed' : 'Set the password of'} ${user} in ${path}.\n`;
}

/** Keeps the file that FILE authentication reads. */
export async function passwd(options: PasswdOptions): Promise<void> {
  const outcome = await change(options).catch((error: unknown) => {
    throw new CommandError(messageOf(error));
  });
  process.stdout.write(outcome);
}
