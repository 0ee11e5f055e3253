import type { Socket } from 'node:net';
import type { Inbox } from './inbox.js';
import { ProtocolError, TransportError } from './protocol.js';

export const SaslStatus = { START: 1, OK: 2, BAD: 3, ERROR: 4, COMPLETE: 5 } as const;

export interface SaslMessage {
  readonly status: number;
  readonly payload: Buffer;
}

/** Integrity or privacy for the frames that follow a handshake. */
export interface SecurityLayer {
  wrap(bytes: Buffer): Buffer;
  unwrap(bytes: Buffer): Buffer;
}

/** A client's side of a SASL mechanism. */
export interface SaslMechanism {
  readonly name: string;
  /** Answers a challenge; the first one is empty. */
  respond(challenge: Buffer): Promise<{ readonly response: Buffer; readonly complete: boolean }>;
  /** Known once the handshake is complete. */
  readonly layer?: SecurityLayer;
  /** Frees what it holds, when the connection ends. */
  dispose?(): void;
}

export function encodeSasl(status: number, payload: Buffer | string = ''): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(5), Buffer.from(payload)]);
  bytes.writeUInt8(status);
  bytes.writeUInt32BE(bytes.length - 5, 1);
  return bytes;
}

export async function readSasl(inbox: Inbox, limit: number): Promise<SaslMessage> {
  const header = await inbox.exactly(5);
  const [status, length] = [header.readUInt8(), header.readUInt32BE(1)];
  if (status < SaslStatus.START || status > SaslStatus.COMPLETE)
    throw new ProtocolError('The peer does not speak SASL.');
  if (length > limit) throw new ProtocolError(`The SASL message is larger than the limit of ${limit} bytes.`);
  return { status, payload: await inbox.exactly(length) };
}

export const plainMechanism = (user: string, password: string): SaslMechanism => ({
  name: 'PLAIN',
  respond: async () => ({ response: Buffer.from(`\0${user}\0${password}`), complete: true }),
});

const MAX_CHALLENGE_BYTES = 1 << 20;

/** The client's side of the handshake. */
export async function negotiate(socket: Socket, inbox: Inbox, mechanism: SaslMechanism): Promise<void> {
  let step = await mechanism.respond(Buffer.alloc(0));
  const answer = (): Buffer => encodeSasl(step.complete ? SaslStatus.COMPLETE : SaslStatus.OK, step.response);
  socket.write(Buffer.concat([encodeSasl(SaslStatus.START, mechanism.name), answer()]));
  for (;;) {
    const { status, payload } = await readSasl(inbox, MAX_CHALLENGE_BYTES);
    if (status === SaslStatus.COMPLETE && step.complete) return;
    if (status === SaslStatus.BAD || status === SaslStatus.ERROR) {
      throw new TransportError(`The server refused the connection: ${payload.toString()}`);
    }
    if (status !== SaslStatus.OK || step.complete) throw new ProtocolError('The SASL handshake went out of step.');
    step = await mechanism.respond(payload);
    socket.write(answer());
  }
}
