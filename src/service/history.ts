export type OperationState = 'running' | 'finished' | 'canceled' | 'timedOut' | 'failed';

/** What the status page shows of a statement. Secrets are masked, and long texts are cut. */
export interface StatementRecord {
  /** The id of its operation, for `Service.cancel`. */
  readonly id: string;
  readonly sessionId: string;
  readonly user: string;
  readonly text: string;
  /** Milliseconds since 1970. */
  readonly startedAt: number;
  /** Set once the last row is read from the engine, or the statement stops. */
  endedAt?: number;
  /** `streaming`: it has begun to give rows, and waits for the client to take them. */
  state: OperationState | 'queued' | 'streaming';
  engine: 'embedded' | 'spark';
  /** The rows written, or else the rows produced so far. */
  rows: number;
  /** From 0 to 1, while it runs. */
  progress?: () => number;
  plan?: () => string;
  error?: string;
}

export interface Totals extends Record<Exclude<OperationState, 'running'>, number> {
  rows: number;
  milliseconds: number;
}

/** The statements under way, a bounded number of past ones, and counts since start-up. */
export class History {
  readonly totals: Totals = { finished: 0, failed: 0, canceled: 0, timedOut: 0, rows: 0, milliseconds: 0 };
  readonly #capacity: number;
  readonly #active = new Set<StatementRecord>();
  readonly #past: StatementRecord[] = [];

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  /** Newest first. */
  get active(): readonly Readonly<StatementRecord>[] {
    return [...this.#active].reverse();
  }

  /** Newest first. */
  get past(): readonly Readonly<StatementRecord>[] {
    return this.#past.toReversed();
  }

  begin(record: StatementRecord): void {
    this.#active.add(record);
  }

  /** False if it was not under way. */
  end(record: StatementRecord, state: Exclude<OperationState, 'running'>): boolean {
    record.endedAt ??= Date.now();
    if (!this.#active.delete(record)) return false;
    record.state = state;
    record.progress = undefined;
    this.totals[state]++;
    this.totals.rows += record.rows;
    this.totals.milliseconds += record.endedAt - record.startedAt;
    if (this.#past.push(record) > this.#capacity) this.#past.shift();
    return true;
  }
}
