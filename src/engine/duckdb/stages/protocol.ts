// What the server and a worker of user code say to each other: one reply to each request, in turn.
import type { Routine } from '../../../plan/expr.js';
import type { DataType, Field } from '../../../types/data-type.js';
import type { Row } from '../../../types/value.js';

export interface ExportInfo {
  readonly name: string;
  readonly kind: 'scalar' | 'aggregate' | 'generator' | 'serde' | 'other';
  readonly params?: readonly string[];
  /** The result's type, or a table function's columns. */
  readonly returns?: string;
  readonly doc?: string;
}

export interface DescribeRequest {
  readonly kind: 'describe';
  readonly module: string;
}

/** Its reply has a value for each row of arguments. */
export interface CallRequest {
  readonly kind: 'call';
  readonly routine: Routine;
  readonly params: readonly DataType[];
  readonly returns: DataType;
  readonly rows: readonly Row[];
}

/** Its reply has a row, or null, for each `[line]`; or a line for each row. */
export interface SerdeRequest {
  readonly kind: 'deserialize' | 'serialize';
  readonly routine: Routine;
  readonly schema: readonly Field[];
  readonly properties: Readonly<Record<string, string>>;
  readonly rows: readonly Row[];
}

export type Request = DescribeRequest | CallRequest | SerdeRequest;

export type Reply =
  | { readonly result: readonly unknown[] }
  /** `errorClass` is set when the code threw one of Skep's own errors; `row` is the one it failed on. */
  | { readonly failure: string; readonly errorClass?: string; readonly row?: number };
