import { sqlStateOf } from './sql-states.js';

/** An error meant for the user, with Spark's error class (`DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE`) and SQLSTATE. */
export class SkepError extends Error {
  override readonly name: string = 'SkepError';
  readonly errorClass: string;
  readonly sqlState: string;
  /** The message without the class and the SQLSTATE. */
  readonly detail: string;

  constructor(errorClass: string, detail: string, options: { cause?: unknown; sqlState?: string } = {}) {
    const sqlState = options.sqlState ?? sqlStateOf(errorClass);
    const [first, ...rest] = detail.split('\n');
    super([`[${errorClass}] ${first} SQLSTATE: ${sqlState}`, ...rest].join('\n'), { cause: options.cause });
    this.errorClass = errorClass;
    this.sqlState = sqlState;
    this.detail = detail;
  }
}

/** A refusal of something Spark does and Skep cannot do faithfully. `auto` mode hands these to the cluster. */
export class UnsupportedError extends SkepError {
  constructor(feature: string, advice = '') {
    super('UNSUPPORTED_FEATURE', `Skep does not support ${feature}.${advice && ` ${advice}`}`);
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** The system error code (`ENOENT`), if the error has one. */
export const codeOf = (error: unknown): string | undefined =>
  error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;

/** `items[index]`, where the caller knows that it exists. */
export function at<T>(items: ArrayLike<T>, index: number): T {
  const item = items[index];
  if (item === undefined) throw new SkepError('INTERNAL_ERROR', `No item ${index} among ${items.length}.`);
  return item;
}
