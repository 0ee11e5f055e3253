import type { SessionVariable, TemporaryView, UserFunction, VariableFrame } from '../analyzer/host.js';
import { Settings } from '../config/settings.js';
import type { Expression } from '../sql/ast/expression.js';
import type { Runtime } from './runtime.js';

/** What one client's statements share. Map keys are in lower case. */
export class Session {
  readonly runtime: Runtime;
  readonly user: string;
  readonly settings: Settings;
  readonly views = new Map<string, TemporaryView>();
  readonly variables = new Map<string, SessionVariable>();
  readonly functions = new Map<string, UserFunction>();
  /** Paths given to ADD FILE, by file name. */
  readonly files = new Map<string, string>();
  readonly #cleanups = new Set<() => Promise<void>>();
  database = 'default';

  constructor(runtime: Runtime, user: string) {
    this.runtime = runtime;
    this.user = user;
    this.settings = new Settings(runtime.settings);
  }

  onClose(cleanup: () => Promise<void>): void {
    this.#cleanups.add(cleanup);
  }

  async close(): Promise<void> {
    const cleanups = [...this.#cleanups];
    this.#cleanups.clear();
    await Promise.all(cleanups.map((cleanup) => cleanup()));
  }
}

/** One run of one statement. */
export interface StatementContext {
  readonly session: Session;
  /** Fires on cancel and on time-out; its reason is the error to report. */
  readonly signal: AbortSignal;
  readonly parameters?: ReadonlyMap<string | number, Expression>;
  /** Inside a script: its variables, innermost first. */
  readonly locals?: readonly VariableFrame[];
  /** Adds a line to the operation's log, which beeline shows. */
  log(line: string): void;
  /** Offers a way to ask how far the running work is, from 0 to 1. */
  trackProgress?(fraction: () => number): void;
  /** Says which engine runs it, and offers its plan as text. */
  describe?(engine: 'embedded' | 'spark', plan: () => string): void;
  /** Waits for a turn at the engine, before work that reads or writes data. The turn ends with the statement. */
  admit?(): Promise<void>;
  /** Gives up that turn early, for work that has moved to the cluster. */
  leave?(): void;
  /** Is shown the files of each scan as they are listed, and may stop the statement by throwing. */
  weigh?(files: readonly { readonly path: string; readonly size: number }[]): void;
}
