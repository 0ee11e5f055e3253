import type { ConnectionOptions } from 'node:tls';
import type { SaslMechanism } from './sasl.js';
import type { Writer } from './writer.js';

/** Where a Thrift service is, and how to reach it. */
export interface Endpoint {
  readonly host: string;
  readonly port: number;
  /** Present to use TLS. */
  readonly tls?: ConnectionOptions;
  /** Absent for a bare socket (NOSASL). */
  readonly sasl?: SaslMechanism;
  /** Frames without SASL, as a metastore may be set to use. */
  readonly framed?: boolean;
  /** Present to use HTTP. The headers, such as Authorization, are made for each request. */
  readonly http?: { readonly path: string; headers?(): Promise<Record<string, string>> };
  readonly connectTimeoutMs?: number;
  /** How long a reply may take. The default is no limit. */
  readonly replyTimeoutMs?: number;
}

export interface Transport {
  exchange(request: Writer): Promise<Buffer>;
  close(): void;
}
