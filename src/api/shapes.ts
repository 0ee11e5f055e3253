// The plain objects that the library takes and gives.

/** A column of a frame. */
export interface StructField {
  readonly name: string;
  /** In SQL: `int`, `decimal(10,2)`, `array<string>`. */
  readonly dataType: string;
}

/** Fields, or the same in SQL: `'name STRING, age INT'`. */
export type Schema = string | readonly StructField[];

/** A file, a folder or a glob. A relative path starts from the working directory. */
export type Path = string | { readonly href: string };

/** Settings, or the options of a file format. */
export type Options = Readonly<Record<string, string | number | boolean>>;

export interface SaveOptions {
  /** What to do if the table or the path exists. The default is `error`. Only a table can be appended to. */
  readonly mode?: 'error' | 'ignore' | 'overwrite' | 'append';
  /** `parquet`, which is the default, `json`, `csv` or `text`. */
  readonly source?: string;
  /** The format's options, such as `{ header: true }`. */
  readonly options?: Options;
  /** The partition columns of a new table. */
  readonly partitionBy?: readonly string[];
}

export interface ThriftServerOptions {
  /** The default is `hive.server2.thrift.port`, 10000. With 0, any free port is taken. */
  readonly port?: number;
}

export interface ThriftServer {
  /** The JDBC URL to give to clients. */
  readonly url: string;
  readonly port: number;
  /** Undefined when `spark.ui.enabled` is off. */
  readonly statusPageUrl: string | undefined;
  /** Drops the clients. The context stays open. */
  close(): Promise<void>;
}
