// The shell that beeline and spark-sql share.
import { messageOf } from '../../types/errors.js';
import { TransportError } from '../../wire/protocol.js';
import { type Controls, runCommand } from './commands.js';
import type { CatalogRequest, Connection, Rows, Watcher } from './connection.js';
import { type Input, Interrupted, Script, StatementBuffer } from './input.js';
import type { JdbcUrl } from './jdbc-url.js';
import type { Options } from './options.js';
import { Output, PipeClosed } from './output.js';
import { type Outcome, runRequest } from './request.js';
import { connect, type SessionFlags } from './target.js';

/** What the two commands do differently. */
export interface Manner {
  /** The exit code after a statement fails. */
  readonly failureCode: number;
  prompt(connection: Connection | undefined, database: string): string;
  timing(outcome: Outcome): string;
}

const MAX_NESTED_SCRIPTS = 32;
/** The exit codes of a process that SIGINT or SIGPIPE ended. */
export const INTERRUPTED = 130;
const CUT_SHORT = 141;

/** Ends a script. Its cause has been reported. */
export class Stopped extends Error {}

export class Shell implements Controls {
  readonly output: Output = new Output();
  connection: Connection | undefined;
  exitCode = 0;
  /** Nothing more is to be read. */
  isDone = false;
  #last: { readonly url: JdbcUrl; readonly login: Controls['login'] } | undefined;
  #running: AbortController | undefined;
  #pipeClosed = false;
  #depth = 0;

  constructor(
    readonly manner: Manner,
    readonly options: Options,
    readonly login: SessionFlags,
  ) {}

  get hasReader(): boolean {
    return !this.#pipeClosed;
  }

  note(text: string): void {
    if (!this.options.silent) this.output.message(text);
  }

  async connect(url: JdbcUrl, login: Controls['login']): Promise<void> {
    await this.disconnect();
    this.#last = { url, login };
    const warn = (text: string): void => this.output.message(`Warning: ${text}`);
    this.connection = await connect(url, { ...this.login, ...login }, warn);
    if (!this.options.silent && url.hosts.length > 0) this.note(`Connected to: ${await this.connection.product()}`);
    const initFile = url.parameters.get('initFile');
    if (initFile) await this.runFile(initFile);
  }

  async reconnect(): Promise<void> {
    if (!this.#last) throw new Error('There has been no connection: use !connect.');
    await this.connect(this.#last.url, this.#last.login);
  }

  async disconnect(): Promise<void> {
    const { connection } = this;
    this.connection = undefined;
    await connection?.close();
  }

  quit(): void {
    this.isDone = true;
  }

  /** Cancels what runs. False if nothing does, or if it was cancelled before and has not stopped. */
  cancel(): boolean {
    if (!this.#running || this.#running.signal.aborted) return false;
    this.#running.abort(new Error('The statement was cancelled.'));
    return true;
  }

  describe(request: CatalogRequest): Promise<void> {
    return this.#request('', (connection, watcher) => connection.describe(request, watcher));
  }

  async runFile(path: string): Promise<void> {
    await this.runScript(await Script.ofFile(path));
  }

  async runScript(script: Script): Promise<void> {
    if (this.#depth >= MAX_NESTED_SCRIPTS) throw new Error(`Scripts are nested over ${MAX_NESTED_SCRIPTS} deep.`);
    this.#depth++;
    try {
      const buffer = new StatementBuffer();
      while (!this.isDone) {
        const line = await script.line();
        const place = script.name && `${script.name}:${script.lineNumber - (line === undefined ? 1 : 0)}`;
        await this.runLine(line, buffer, script, place);
        if (line === undefined) return;
      }
    } finally {
      this.#depth--;
    }
  }

  /** Runs what a line completes; no line is the end of the input. Rejects with `Stopped` after a failure. */
  async runLine(line: string | undefined, buffer: StatementBuffer, input: Input, place?: string): Promise<void> {
    if (line !== undefined && buffer.isEmpty) {
      if (/^\s*#/.test(line)) return;
      if (/^\s*!/.test(line)) return this.#attempt(() => runCommand(this, line, input), place);
    }
    for (const statement of line === undefined ? buffer.flush() : buffer.add(line)) {
      if (!this.isDone) await this.#attempt(() => this.#runStatement(statement), place);
    }
  }

  async #attempt(work: () => Promise<void>, place: string | undefined): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (error instanceof Stopped || error instanceof Interrupted) throw error;
      this.output.message(`Error${place ? ` at ${place}` : ''}: ${messageOf(error)}`);
      this.exitCode = this.manner.failureCode;
      if (!this.options.force) throw new Stopped();
    }
  }

  async #runStatement(statement: string): Promise<void> {
    if (/^(quit|exit)$/i.test(statement)) return this.quit();
    const sourced = /^source\s+(['"]?)(.+)\1$/i.exec(statement)?.[2];
    if (sourced) return this.runFile(sourced);
    if (this.options.verbose) this.output.message(`${statement};`);
    await this.#request(statement, (connection, watcher) => connection.execute(statement, watcher));
  }

  async #request(statement: string, start: (connection: Connection, watcher: Watcher) => Promise<Rows>): Promise<void> {
    const { connection, options, output } = this;
    if (!connection) throw new Error(`There is no connection: use ${this.#last ? '!reconnect' : '!connect URL'}.`);
    // That the reader left early is no failure, but that statements were left unrun is.
    if (this.#pipeClosed) return this.#stop(CUT_SHORT);
    this.#running = new AbortController();
    const { signal } = this.#running;
    try {
      const outcome = await runRequest(
        { statement, signal, start: (each) => start(connection, each) },
        options,
        output,
      );
      if (options.showElapsedTime) this.note(this.manner.timing(outcome));
    } catch (error) {
      if (error instanceof PipeClosed) this.#pipeClosed = true;
      else if (signal.aborted) output.message('Cancelled.');
      else if (error instanceof TransportError) await this.#lose(error);
      else throw error;
    } finally {
      this.#running = undefined;
    }
    if (signal.aborted) this.#stop(INTERRUPTED);
  }

  async #lose(cause: TransportError): Promise<never> {
    await this.disconnect();
    throw new Error(`The connection was lost. ${cause.message}`, { cause });
  }

  #stop(code: number): never {
    this.exitCode = code;
    throw new Stopped();
  }
}
