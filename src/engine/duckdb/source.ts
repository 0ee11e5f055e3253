/** The rows of one leaf of a plan. */
export interface Source {
  /** A SELECT of the wanted columns, named by `columnSql`, in their physical types. */
  readonly sql: string;
  /** What EXPLAIN shows. */
  readonly label: string;
  /** The size of the files it reads. */
  readonly bytes?: number;
  release?(): Promise<void>;
}
