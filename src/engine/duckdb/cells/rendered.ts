import type { DataType } from '../../../types/data-type.js';
import { MAX_DIGITS } from './decimals.js';

/**
 * A query may give a column of this type as it is, and its batches will hold text. DuckDB's own casts to text would
 * take as long again as its scan.
 */
export const isRendered = (type: DataType): boolean =>
  type.kind === 'date' || (type.kind === 'decimal' && type.precision <= MAX_DIGITS);
