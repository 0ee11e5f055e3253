import { Worker } from 'node:worker_threads';
import { workerPath } from '../../../config/install.js';
import { userCodeMemory, userCodeTimeout } from '../../../config/settings/engine.js';
import type { Settings } from '../../../config/settings.js';
import { codeOf, SkepError } from '../../../types/errors.js';
import type { Value } from '../../../types/value.js';
import type { CallRequest, DescribeRequest, ExportInfo, Reply, Request, SerdeRequest } from './protocol.js';

export interface RunnerOptions {
  readonly settings: Settings;
  readonly signal?: AbortSignal | undefined;
}

/** Names the work for an error, given the row it failed on if that is known. */
export type Subject = (row?: number) => string;

const MAX_TIMER_MS = 2 ** 31 - 1;

/** A worker thread for one statement's user code. A new one reads its modules afresh and shares no state. */
export class Runner {
  readonly #worker: Worker;
  readonly #options: RunnerOptions;
  #settle: ((reply: Reply) => void) | undefined;
  #ended: Reply | undefined;

  constructor(options: RunnerOptions) {
    this.#options = options;
    const maxOldGenerationSizeMb = Math.max(16, options.settings.get(userCodeMemory) / 2 ** 20);
    this.#worker = new Worker(workerPath('user-code'), { execArgv: [], resourceLimits: { maxOldGenerationSizeMb } })
      .on('message', (reply: Reply) => this.#settle?.(reply))
      .on('error', (error) =>
        this.#end(codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? `it used up ${userCodeMemory.key}` : String(error)),
      )
      .on('exit', (code) => this.#end(`it exited with code ${code}`));
  }

  #end(failure: string): void {
    this.#ended ??= { failure };
    this.#settle?.(this.#ended);
  }

  #exchange(request: Request): Promise<Reply> {
    const { settings, signal } = this.#options;
    const limit = Math.min(settings.get(userCodeTimeout), MAX_TIMER_MS);
    const cancel = (): void => this.#end('it was cancelled');
    const expire = (): void => this.#end(`it ran past ${userCodeTimeout.key} (${limit} ms)`);
    const timer = limit > 0 ? setTimeout(expire, limit) : undefined;
    signal?.addEventListener('abort', cancel);
    return new Promise<Reply>((resolve) => {
      this.#settle = resolve;
      this.#worker.postMessage(request);
    }).finally(() => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', cancel);
    });
  }

  ask(request: DescribeRequest, subject: Subject): Promise<readonly ExportInfo[]>;
  ask(request: CallRequest | SerdeRequest, subject: Subject): Promise<readonly Value[]>;
  async ask(request: Request, subject: Subject): Promise<readonly unknown[]> {
    this.#options.signal?.throwIfAborted();
    const reply = this.#ended ?? (await this.#exchange(request));
    this.#options.signal?.throwIfAborted();
    if ('result' in reply) return reply.result;
    if (reply.errorClass) throw new SkepError(reply.errorClass, reply.failure);
    throw new SkepError('FAILED_EXECUTE_UDF', `${subject(reply.row)} failed: ${reply.failure.replace(/\.?$/, '.')}`);
  }

  /** It does not wait: a thread blocked in a system call ends only when that returns. */
  close(): void {
    this.#worker.unref();
    void this.#worker.terminate();
  }
}

export async function withRunner<T>(options: RunnerOptions, work: (runner: Runner) => Promise<T>): Promise<T> {
  const runner = new Runner(options);
  try {
    return await work(runner);
  } finally {
    runner.close();
  }
}
