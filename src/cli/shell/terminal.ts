// The line editor. It draws on standard error, so that results can be redirected.
import { openSync } from 'node:fs';
import { createInterface, type Interface } from 'node:readline';
import { Writable } from 'node:stream';
import { WriteStream } from 'node:tty';
import { HISTORY_SIZE, type History } from './history.js';
import { type Input, Interrupted } from './input.js';

export interface TerminalHooks {
  /** The candidates for the word that ends `before`, and that word. */
  complete(before: string, line: string): Promise<[string[], string]>;
  /** Ctrl-C while no prompt is shown. */
  interrupt(): void;
}

/** The terminal, even when standard error is redirected. */
function openScreen(): NodeJS.WriteStream {
  try {
    return process.stderr.isTTY ? process.stderr : new WriteStream(openSync('/dev/tty', 'w'));
  } catch {
    return process.stderr;
  }
}

/** What the editor draws on. It shows nothing while a password is typed. */
class Echo extends Writable {
  readonly screen = openScreen().on('resize', () => this.emit('resize'));
  muted = false;

  get columns(): number {
    return this.screen.columns;
  }

  override _write(chunk: Buffer, _encoding: string, done: () => void): void {
    if (!this.muted) this.screen.write(chunk);
    done();
  }
}

export class Terminal implements Input {
  readonly #echo = new Echo();
  readonly #editor: Interface;
  /** Lines that were pasted, or typed while a statement ran. */
  readonly #ahead: string[] = [];
  #waiter: { resolve(line: string | undefined): void; reject(error: Error): void } | undefined;
  #isQuestion = false;
  #ended = false;
  readonly #recall: () => void;

  constructor(history: History, hooks: TerminalHooks) {
    const recalled: string[] = [];
    // The editor would remember single lines, and passwords among them.
    this.#recall = (): void => void recalled.splice(0, recalled.length, ...history.entries);
    this.#editor = createInterface({
      input: process.stdin,
      output: this.#echo,
      terminal: true,
      history: recalled,
      historySize: HISTORY_SIZE,
      completer: (before: string, reply: (error: null, result: [string[], string]) => void): void =>
        void this.#complete(before, hooks).then((result) => reply(null, result)),
    })
      .on('history', this.#recall)
      .on('line', (line) => this.#deliver(line))
      .on('SIGCONT', () => this.#editor.resume())
      .on('SIGINT', () => {
        this.#ahead.length = 0;
        if (this.#waiter) this.#abandonLine();
        else hooks.interrupt();
      })
      .on('close', () => {
        this.#ended = true;
        if (this.#waiter) this.#echo.screen.write('\n');
        this.#waiter?.resolve(undefined);
      });
  }

  /** Undefined at the end of input. Rejects with `Interrupted` on Ctrl-C. */
  async line(prompt: string): Promise<string | undefined> {
    if (this.#ahead.length > 0 || this.#ended) return this.#ahead.shift();
    this.#recall();
    this.#editor.setPrompt(prompt);
    this.#editor.prompt(true);
    return new Promise<string | undefined>((resolve, reject) => {
      this.#waiter = { resolve, reject };
    }).finally(() => {
      this.#waiter = undefined;
    });
  }

  async answer(question: string, hidden: boolean): Promise<string | undefined> {
    this.#isQuestion = true;
    this.#echo.muted = hidden;
    if (hidden) this.#echo.screen.write(question);
    try {
      const line = await this.line(question);
      if (line === undefined) throw new Interrupted();
      return line;
    } finally {
      if (hidden) this.#echo.screen.write('\n');
      this.#isQuestion = this.#echo.muted = false;
    }
  }

  close(): void {
    this.#editor.close();
  }

  /** The editor pauses for a completion. It is resumed, so that a slow catalog does not freeze the keyboard. */
  async #complete(before: string, hooks: TerminalHooks): Promise<[string[], string]> {
    const [{ line, cursor }, waiter] = [this.#editor.resume(), this.#waiter];
    const found = waiter && !this.#isQuestion ? await hooks.complete(before, line) : undefined;
    const isCurrent = this.#waiter === waiter && this.#editor.line === line && this.#editor.cursor === cursor;
    return found && isCurrent ? found : [[], before];
  }

  #deliver(line: string): void {
    if (this.#waiter) this.#waiter.resolve(line);
    else this.#ahead.push(line);
    this.#waiter = undefined;
    this.#editor.setPrompt('');
  }

  /** Leaves what was typed on the screen, and has the editor forget it. */
  #abandonLine(): void {
    const waiter = this.#waiter;
    this.#waiter = undefined;
    this.#editor.write(null, { ctrl: true, name: 'e' });
    this.#echo.write('^C');
    this.#editor.write('\n');
    this.#ahead.length = 0;
    waiter?.reject(new Interrupted());
  }
}
