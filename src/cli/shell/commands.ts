// The commands that begin with `!`.
import type { CatalogRequest } from './connection.js';
import type { Input } from './input.js';
import { type JdbcUrl, parseJdbcUrl } from './jdbc-url.js';
import { type Options, setOption } from './options.js';
import type { Output } from './output.js';

/** What commands may ask of the shell. */
export interface Controls {
  readonly options: Options;
  readonly output: Output;
  /** What the command line gave. */
  readonly login: { readonly user?: string | undefined; readonly password?: string | undefined };
  connect(url: JdbcUrl, login: Controls['login']): Promise<void>;
  reconnect(): Promise<void>;
  disconnect(): Promise<void>;
  describe(request: CatalogRequest): Promise<void>;
  runFile(path: string): Promise<void>;
  quit(): void;
}

interface Command {
  readonly name: string;
  /** Optional arguments are in brackets. */
  readonly usage: string;
  readonly doc: string;
  run(shell: Controls, args: readonly string[], input: Input): unknown;
}

async function connect(shell: Controls, [text = '', ...given]: readonly string[], input: Input): Promise<void> {
  const url = parseJdbcUrl(text);
  const { parameters, address } = url;
  let user = given[0] ?? parameters.get('user') ?? shell.login.user;
  let password = given[1] ?? parameters.get('password') ?? shell.login.password;
  if (url.hosts.length > 0 && !parameters.has('principal')) {
    user ??= await input.answer(`Enter username for ${address}: `, false);
    password ??= await input.answer(`Enter password for ${address}: `, true);
  }
  await shell.connect(url, { user, password });
}

function listing(kind: CatalogRequest['kind']): Command['run'] {
  return (shell, [name = '%']) => {
    const parts = name.replaceAll('`', '').toLowerCase().split('.');
    return shell.describe({ kind, schemaName: parts.at(-2) ?? '%', tableName: parts.at(-1) || '%' });
  };
}

function set({ options, output }: Controls, [name, value]: readonly string[]): void {
  if (name !== undefined && value === undefined) throw new Error('Usage: !set [option value]');
  if (name !== undefined && value !== undefined) setOption(options, name, value);
  else for (const [key, shown] of Object.entries(options)) output.message(`${key.padEnd(18)}${shown}`);
}

function help({ output }: Controls): void {
  for (const { name, usage, doc } of COMMANDS) output.message(`${`!${name} ${usage}`.padEnd(34)}${doc}`);
  output.message('\nEnd a statement with a semicolon. Tab completes, Ctrl-C cancels, and Ctrl-D leaves.');
}

/** A name may be cut short: the first that fits is taken. */
const COMMANDS: readonly Command[] = [
  { name: 'connect', usage: 'url [user] [password]', doc: 'Open a connection, in place of any other', run: connect },
  { name: 'reconnect', usage: '', doc: 'Open the last connection again', run: (shell) => shell.reconnect() },
  { name: 'close', usage: '', doc: 'Close the connection', run: (shell) => shell.disconnect() },
  { name: 'tables', usage: '[database.][pattern]', doc: 'List tables and views', run: listing('tables') },
  { name: 'columns', usage: '[database.]table', doc: "List a table's columns", run: listing('columns') },
  { name: 'set', usage: '[option value]', doc: "List the shell's options, or change one", run: set },
  {
    name: 'outputformat',
    usage: 'format',
    doc: 'The same as !set outputformat',
    run: (shell, args) => set(shell, ['outputformat', ...args]),
  },
  { name: 'run', usage: 'file', doc: 'Run a script', run: (shell, args) => shell.runFile(args.join(' ')) },
  { name: 'help', usage: '', doc: 'Show this list', run: help },
  { name: 'quit', usage: '', doc: 'Leave', run: (shell) => shell.quit() },
];

const ALIASES = new Map(Object.entries({ exit: 'quit', describe: 'columns', closeall: 'close', '?': 'help' }));

export const COMMAND_NAMES: readonly string[] = COMMANDS.map(({ name }) => `!${name}`);

export async function runCommand(shell: Controls, line: string, input: Input): Promise<void> {
  const words = line
    .trim()
    .slice(1)
    .replace(/;$/, '')
    .matchAll(/"([^"]*)"(?!\S)|'([^']*)'(?!\S)|\S+/g);
  const [typed = '', ...args] = Array.from(words, ([word, double, single]) => double ?? single ?? word);
  const wanted = ALIASES.get(typed.toLowerCase()) ?? typed.toLowerCase();
  const command = wanted ? COMMANDS.find(({ name }) => name.startsWith(wanted)) : undefined;
  if (!command) throw new Error(`There is no command !${typed}: !help lists them.`);
  const isNeeded = command.usage.replace(/\[.*?\]/g, '').trim() !== '';
  if (isNeeded && args.length === 0) throw new Error(`Usage: !${command.name} ${command.usage}`);
  await command.run(shell, args, input);
}
