import { createRequire } from 'node:module';
import type { Thrift } from 'thrift';
import { struct } from './schema.js';

// The package's index also loads its WebSocket, HTTP and compact transports, which would slow start-up.
const core: typeof Thrift = createRequire(import.meta.url)('thrift/lib/nodejs/lib/thrift/thrift.js');

export const Type: typeof Thrift.Type = core.Type;
export const MessageType: typeof Thrift.MessageType = core.MessageType;
export const ApplicationErrorType: typeof Thrift.TApplicationExceptionType = core.TApplicationExceptionType;

/** The high half of a message's first word in the binary protocol. */
export const VERSION_1 = 0x8001;

export const TApplicationException = struct<{ readonly message?: string; readonly type?: number }>(
  'TApplicationException',
  [
    [1, 'message', 'string'],
    [2, 'type', 'i32'],
  ],
);

/** What one message may hold. */
export interface WireLimits {
  readonly messageBytes: number;
  readonly depth: number;
  /** The elements of all its lists, sets and maps together. */
  readonly elements: number;
}

/** The peer sent something malformed, or beyond the limits. */
export class ProtocolError extends Error {
  override readonly name: string = 'ProtocolError';
}

/** The connection could not be made, was refused, or ended. */
export class TransportError extends Error {
  override readonly name: string = 'TransportError';
}
