// The shell at a terminal.
import { join } from 'node:path';
import { dataFolder } from '../../config/folders.js';
import { printableLine } from '../../types/printable.js';
import { COMMAND_NAMES } from './commands.js';
import { Completer } from './completion.js';
import { quietly } from './connection.js';
import { History } from './history.js';
import { Interrupted, StatementBuffer } from './input.js';
import { type Shell, Stopped } from './shell.js';
import { Terminal } from './terminal.js';

const HISTORY_FILE = 'shell-history';

export class Conversation {
  readonly #shell: Shell;
  readonly #history = new History(join(dataFolder(), HISTORY_FILE));
  readonly #buffer = new StatementBuffer();
  readonly terminal: Terminal;
  #completer = new Completer(undefined, '');
  #database = 'default';
  /** The lines since the last main prompt. */
  #typed: string[] = [];

  /** `interrupt` answers a Ctrl-C that comes while something runs. */
  constructor(shell: Shell, interrupt: () => void) {
    this.#shell = shell;
    this.terminal = new Terminal(this.#history, {
      complete: (before, line) => this.#completer.complete(before, this.#buffer.text + line, COMMAND_NAMES),
      interrupt,
    });
  }

  async run(): Promise<void> {
    const shell = this.#shell;
    await this.#refresh(true);
    while (!shell.isDone && shell.hasReader) {
      const { connection } = shell;
      await this.#turn().catch((error: unknown) => {
        if (!(error instanceof Interrupted || error instanceof Stopped)) throw error;
        this.#buffer.flush();
      });
      if (!this.#buffer.isEmpty) continue;
      const entry = this.#typed.splice(0).join('\n');
      this.#history.add(entry);
      if (!shell.isDone)
        await this.#refresh(shell.connection !== connection || /\b(use|drop|run|source)\b/i.test(entry));
    }
  }

  async #turn(): Promise<void> {
    const shell = this.#shell;
    const main = printableLine(shell.manner.prompt(shell.connection, this.#database));
    const line = await this.terminal.line(this.#buffer.isEmpty ? main : '> '.padStart(main.length));
    if (line === undefined || (this.#buffer.isEmpty && /^\s*(quit|exit)\s*$/i.test(line))) return shell.quit();
    this.#typed.push(line);
    await shell.runLine(line, this.#buffer, this.terminal);
  }

  async #refresh(mayHaveMoved: boolean): Promise<void> {
    const { connection } = this.#shell;
    if (connection && mayHaveMoved) {
      const rows = await quietly((watcher) => connection.execute('SELECT current_database()', watcher)).catch(() => []);
      this.#database = String(rows[0]?.[0] ?? this.#database);
    }
    this.#completer = new Completer(connection, this.#database);
  }
}
