// A client's first byte tells what it speaks, so even a client of the wrong kind can be refused in its own protocol.
import type { Socket } from 'node:net';
import { readHeader } from '../wire/decode.js';
import { encodeException } from '../wire/encode.js';
import { ApplicationErrorType } from '../wire/protocol.js';
import { encodeSasl, SaslStatus } from '../wire/sasl.js';

export type Dialect = 'sasl' | 'thrift' | 'tls' | 'http' | 'unknown';

export interface Greeting {
  readonly dialect: Dialect;
  /** The first bytes, which are also still there to be read from the socket. */
  readonly bytes: Buffer;
}

/** A fatal `handshake_failure` alert. TLS has no room for words. */
const TLS_ALERT = Buffer.from([0x15, 3, 3, 0, 2, 2, 40]);
const LINGER_MS = 2000;

function dialectOf(byte: number): Dialect {
  if (byte === SaslStatus.START) return 'sasl';
  if (byte === 0x80) return 'thrift';
  if (byte === 0x16) return 'tls';
  return byte >= 0x41 && byte <= 0x5a ? 'http' : 'unknown';
}

/** Undefined if the socket closes in silence. */
export function awaitGreeting(socket: Socket): Promise<Greeting | undefined> {
  return new Promise((resolve) => {
    const silent = (): void => resolve(undefined);
    socket.once('close', silent).once('data', (bytes: Buffer) => {
      socket.off('close', silent).pause().unshift(bytes);
      resolve({ dialect: dialectOf(bytes.readUInt8()), bytes });
    });
  });
}

/** Sends last words. Closing with input unread would reset the connection, and the client might never see them. */
export function hangUp(socket: Socket, farewell: Buffer | string): void {
  if (socket.destroyed) return;
  const timer = setTimeout(() => socket.destroy(), LINGER_MS).unref();
  socket.once('close', () => clearTimeout(timer));
  socket.removeAllListeners('data').resume().end(farewell);
}

export function refusal({ dialect, bytes }: Greeting, reason: string): Buffer | string {
  switch (dialect) {
    case 'sasl':
      return encodeSasl(SaslStatus.BAD, reason);
    case 'thrift': {
      const call = readHeader(bytes) ?? { name: 'OpenSession', sequence: 0 };
      return encodeException(call, ApplicationErrorType.PROTOCOL_ERROR, reason).bytes();
    }
    case 'http': {
      // Some drivers show only the status line.
      const headers = `Content-Type: text/plain\r\nContent-Length: ${Buffer.byteLength(reason)}\r\nConnection: close`;
      return `HTTP/1.1 400 ${reason}\r\n${headers}\r\n\r\n${reason}`;
    }
    case 'tls':
      return TLS_ALERT;
    case 'unknown':
      return `${reason}\n`;
  }
}
