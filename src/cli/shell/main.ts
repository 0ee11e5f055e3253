// From a command line to an exit code, for both shells.
import { readFile } from 'node:fs/promises';
import { constants } from 'node:os';
import { messageOf } from '../../types/errors.js';
import { printable } from '../../types/printable.js';
import { Flags, type FlagTable, UsageError } from './flags.js';
import { Interrupted, Script } from './input.js';
import type { Conversation } from './interactive.js';
import { type JdbcUrl, parseJdbcUrl } from './jdbc-url.js';
import type { Options } from './options.js';
import { INTERRUPTED, type Manner, Shell, Stopped } from './shell.js';
import type { SessionFlags } from './target.js';

export interface Setup {
  readonly url: string | undefined;
  readonly options: Options;
  readonly session: SessionFlags;
  readonly warnings?: readonly string[];
  /** Runs once the first connection is open. */
  connected?(shell: Shell): Promise<void>;
}

export interface Program extends Manner {
  readonly name: string;
  readonly help: string;
  readonly flags: FlagTable;
  setup(flags: Flags, isInteractive: boolean): Setup;
}

export const SHARED_HELP = `  -n USER                  The user name
  -p [PASSWORD]            The password; with none, it is asked for
  -w FILE                  A file that holds the password
  -e SQL                   Run statements and exit; may be repeated
  -f FILE                  Run a script and exit
  -i FILE                  Run a script first; may be repeated
  --hiveconf KEY=VALUE     A setting
  --hivevar KEY=VALUE      A variable, for \${KEY} in statements
  --outputformat=FORMAT    table, vertical, csv2, tsv2, dsv, json or plain
  --showHeader=BOOLEAN     Whether to print column names
  --nullemptystring        Print NULL as nothing
  --silent                 No timings, progress bar or notes
  --verbose                Print each statement before it runs
  --force                  Go on after a statement fails
  --help                   Show this

Results go to standard output, and all else to standard error. In the shell, !help lists its commands.`;

/** How long a statement gets to stop, once the shell has been told to end. */
const GRACE_MS = 5000;

/** Returns what Ctrl-C does: it cancels a statement, and ends the shell when there is none, or that will not stop. */
function handleSignals(shell: Shell, isInteractive: boolean, restoreTerminal: () => void): () => void {
  const leave = (signal: 'SIGINT' | 'SIGTERM' | 'SIGHUP'): void => {
    restoreTerminal();
    // Exiting would wait for the engine's threads.
    process.removeAllListeners(signal).kill(process.pid, signal);
  };
  for (const signal of ['SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => {
      shell.quit();
      process.exitCode = 128 + constants.signals[signal];
      setTimeout(leave, GRACE_MS, signal).unref();
      if (!shell.cancel()) void shell.disconnect().finally(() => leave(signal));
    });
  }
  let refusedAt = Number.NEGATIVE_INFINITY;
  const interrupt = (): void => {
    if (shell.cancel()) return;
    // At a terminal, a key that comes just as a statement ends must not cost the session.
    if (!isInteractive || performance.now() - refusedAt < GRACE_MS) leave('SIGINT');
    else shell.output.message('Press Ctrl-C again to leave the shell.');
    refusedAt = performance.now();
  };
  process.on('SIGINT', interrupt);
  return interrupt;
}

async function passwordOf(flags: Flags): Promise<string | undefined> {
  const file = flags.last('w');
  return file === undefined ? flags.last('p') : (await readFile(file, 'utf8')).replace(/^\ufeff|\r?\n$/g, '');
}

async function askPassword(url: JdbcUrl, converse: () => Promise<Conversation>): Promise<string | undefined> {
  if (!process.stdin.isTTY) throw new UsageError('-p needs a password, or a terminal to ask for one.');
  return (await converse()).terminal.answer(`Enter password for ${url.address}: `, true);
}

async function run(program: Program, flags: Flags): Promise<number> {
  const sources = flags.given.filter(([name]) => name === 'e' || name === 'f');
  const isInteractive = sources.length === 0 && process.stdin.isTTY === true;
  const { url: address, options, session, warnings = [], connected } = program.setup(flags, isInteractive);
  const url = address === undefined ? undefined : parseJdbcUrl(address);
  const shell = new Shell(program, options, { ...session, user: flags.last('n'), password: await passwordOf(flags) });
  let conversation: Conversation | undefined;
  const interrupt = handleSignals(shell, isInteractive, () => conversation?.terminal.close());
  const converse = async (): Promise<Conversation> => {
    conversation ??= new (await import('./interactive.js')).Conversation(shell, interrupt);
    return conversation;
  };
  for (const warning of warnings) shell.output.message(`Warning: ${warning}`);
  try {
    // A missing file is found before anything has run.
    const scripts = await Promise.all(
      [...flags.given.filter(([name]) => name === 'i'), ...sources].map(([name, value = '']) =>
        name === 'e' ? Script.ofText(value) : Script.ofFile(value),
      ),
    );
    if (url) {
      const asks = flags.has('p') && shell.login.password === undefined;
      const password = asks ? await askPassword(url, converse) : shell.login.password;
      await shell.connect(url, { password });
      await connected?.(shell);
    }
    if (sources.length === 0 && !isInteractive) scripts.push(Script.ofStandardInput());
    for (const script of scripts) await shell.runScript(script);
    if (!isInteractive) return shell.exitCode;
    if (url?.hosts.length === 0) shell.note(`${await shell.connection?.product()}`);
    shell.note(url ? 'Type !help for help.' : 'Type !connect jdbc:hive2://localhost:10000 to begin, or !help.');
    await (await converse()).run();
    return 0;
  } catch (error) {
    if (error instanceof UsageError) throw error;
    if (error instanceof Interrupted) return INTERRUPTED;
    if (error instanceof Stopped) return shell.exitCode;
    shell.output.message(`Error: ${messageOf(error)}`);
    return program.failureCode;
  } finally {
    conversation?.terminal.close();
    await shell.disconnect();
  }
}

export async function main(program: Program): Promise<never> {
  let code = 0;
  try {
    const flags = new Flags(process.argv.slice(2), program.flags);
    // This also takes a password out of the process list.
    process.title = program.name;
    if (flags.has('help'))
      await new Promise((done) => process.stdout.on('error', done).write(`${program.help}\n`, done));
    else code = await run(program, flags);
  } catch (error) {
    const advice = error instanceof UsageError ? ` See ${program.name} --help.` : '';
    process.stderr.write(`${program.name}: ${printable(messageOf(error))}${advice}\n`);
    code = 1;
  }
  await new Promise((done) => process.stderr.write('', done));
  process.exit(process.exitCode ?? code);
}
