import type { Field } from './data-type.js';

/**
 * One column of a batch, as clients see it: booleans, integers, floats (widened through their decimal text)
 * and binary keep their form, and every other type is already text.
 */
export type Vector = { readonly nulls: Uint8Array | null } & (
  | { readonly kind: 'boolean'; readonly values: Uint8Array }
  | { readonly kind: 'int8'; readonly values: Int8Array }
  | { readonly kind: 'int16'; readonly values: Int16Array }
  | { readonly kind: 'int32'; readonly values: Int32Array }
  | { readonly kind: 'int64'; readonly values: BigInt64Array }
  | { readonly kind: 'float64'; readonly values: Float64Array }
  | {
      /** Cell i is `data[offsets[i]..offsets[i + 1]]`: a big-endian 4-byte length, then the bytes. A run copies as is. */
      readonly kind: 'bytes';
      readonly offsets: Uint32Array;
      readonly data: Uint8Array;
    }
);

/** Row i of a vector is NULL when bit `i % 8` of `nulls[i >> 3]` is set; its slot then holds any valid value. */
export interface Batch {
  readonly rowCount: number;
  readonly vectors: readonly Vector[];
}

export interface BatchStream {
  /** The next batch, never empty; null at the end. Rejects when the query fails part-way. */
  next(): Promise<Batch | null>;
  /** Stops the work and frees what it holds. Safe to call twice, and while `next` is pending. */
  close(): Promise<void>;
}

/** What any statement returns. */
export interface Result {
  readonly columns: readonly Field[];
  readonly stream: BatchStream;
  readonly modifiedRows?: number;
}
