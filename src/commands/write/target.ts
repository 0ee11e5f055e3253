import type { Column, Table } from '../../catalog/catalog.js';
import { dataColumns, partitionFields } from '../table/layout.js';
import type { SpecValues } from '../table/partitions.js';

/** Where rows go. */
export interface WriteTarget {
  readonly table: Table;
  /** The partition values that the statement gives; the others come from the rows. */
  readonly statics: SpecValues;
  /** What is cleared first: `all` that fits `statics`, or only the partitions that are `written`. */
  readonly overwrite?: 'all' | 'written';
  /** The catalog has no partitions of it: it is being created, or is only a folder. */
  readonly isNew?: boolean;
}

/** The columns that the rows must have. */
export const suppliedColumns = ({ table, statics }: WriteTarget): Column[] => [
  ...dataColumns(table),
  ...partitionFields(table).filter((_, i) => statics[i] === undefined),
];
