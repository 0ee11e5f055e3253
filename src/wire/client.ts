import { once } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';

import { messageOf } from '../types/errors.js';
import { Channel } from './channel.js';
import { MessageReader } from './decode.js';
import { encodeMessage } from './encode.js';
import type { Endpoint, Transport } from './endpoint.js';
import { Inbox } from './inbox.js';
import { MessageType, ProtocolError, TApplicationException, TransportError, type WireLimits } from './protocol.js';
import { negotiate } from './sasl.js';
import type { Method } from './schema.js';
import type { Writer } from './writer.js';

const REPLY_LIMITS: WireLimits = { messageBytes: 2 ** 30, depth: 64, elements: 2 ** 28 };
const CONNECT_TIMEOUT_MS = 20_000;

/** The server could not dispatch the call. `type` is an `ApplicationErrorType`. */
export class ApplicationError extends Error {
  override readonly name: string = 'ApplicationError';
  readonly type: number | undefined;

  constructor(message: string, type: number | undefined) {
    super(message);
    this.type = type;
  }
}

/** One of the exceptions that the method declares. Its `name` is that of the IDL. */
export class DeclaredError extends Error {
  constructor(name: string, fields: { readonly message?: string }) {
    super(fields.message ?? name, { cause: fields });
    this.name = name;
  }
}

async function openSocket({ host, port, tls }: Endpoint): Promise<Socket> {
  if (!tls) return connect({ host, port, autoSelectFamily: true });
  return (await import('node:tls')).connect({ host, port, servername: isIP(host) ? undefined : host, ...tls });
}

async function socketTransport(endpoint: Endpoint): Promise<Transport> {
  const { host, port, sasl, connectTimeoutMs = CONNECT_TIMEOUT_MS, replyTimeoutMs } = endpoint;
  const socket = await openSocket(endpoint);
  const inbox = new Inbox(socket);
  const giveUpAfter = (ms: number): NodeJS.Timeout =>
    setTimeout(() => socket.destroy(new Error(`no answer from ${host}:${port} within ${ms} ms`)), ms);
  socket.once('close', () => sasl?.dispose?.());
  const timer = giveUpAfter(connectTimeoutMs);
  try {
    await once(socket, endpoint.tls ? 'secureConnect' : 'connect');
    socket.setNoDelay(true).setKeepAlive(true, 60_000);
    if (sasl) await negotiate(socket, inbox, sasl);
  } catch (cause) {
    socket.destroy();
    const reason = messageOf(cause instanceof AggregateError ? cause.errors[0] : cause);
    throw new TransportError(`Could not connect to ${host}:${port}: ${reason}`, { cause });
  } finally {
    clearTimeout(timer);
  }
  const framed = Boolean(sasl || endpoint.framed);
  const channel = new Channel(socket, inbox, { limits: REPLY_LIMITS, framed, layer: sasl?.layer });
  // Like a pooled HTTP socket, it keeps the process alive only during a call.
  socket.unref();
  return {
    async exchange(request: Writer): Promise<Buffer> {
      const deadline = replyTimeoutMs ? giveUpAfter(replyTimeoutMs) : undefined;
      socket.ref();
      try {
        await channel.send(request);
        return await channel.receive();
      } catch (error) {
        socket.destroy();
        throw error;
      } finally {
        clearTimeout(deadline);
        socket.unref();
      }
    },
    close: (): void => void socket.destroy(),
  };
}

/** A connection to any Thrift service. Calls made at once take turns. */
export class ThriftClient {
  readonly #transport: Transport;
  #sequence = 0;
  #turn: Promise<unknown> = Promise.resolve();

  private constructor(transport: Transport) {
    this.#transport = transport;
  }

  static async connect(endpoint: Endpoint): Promise<ThriftClient> {
    if (!endpoint.http) return new ThriftClient(await socketTransport(endpoint));
    const { httpTransport } = await import('./http-client.js');
    return new ThriftClient(await httpTransport(endpoint, REPLY_LIMITS));
  }

  async call<Args, Success>(method: Method<Args, Success>, args: Args): Promise<Success> {
    this.#sequence = (this.#sequence + 1) | 0;
    const header = { type: MessageType.CALL, name: method.name, sequence: this.#sequence };
    const request = encodeMessage(header, method.args, args);
    const reply = this.#turn.then(() => this.#transport.exchange(request));
    this.#turn = reply.then(
      () => undefined,
      () => undefined,
    );
    const reader = new MessageReader(await reply);
    if (reader.header.type === MessageType.EXCEPTION) {
      const { message, type } = reader.struct(TApplicationException);
      throw new ApplicationError(message ?? `${method.name} failed.`, type);
    }
    if (reader.header.sequence !== header.sequence) throw new ProtocolError('The reply is for another call.');
    return outcomeOf(method, reader.struct(method.result));
  }

  close(): void {
    this.#transport.close();
  }
}

function outcomeOf<Success>(method: Method<unknown, Success>, result: { readonly success?: Success }): Success {
  if (result.success !== undefined) return result.success;
  for (const [id, name, type] of method.result.fields) {
    const thrown = (result as Readonly<Record<string, object | undefined>>)[name];
    if (id !== 0 && thrown && typeof type === 'object' && 'name' in type) throw new DeclaredError(type.name, thrown);
  }
  if (method.result.fields[0]?.[0] === 0) throw new ProtocolError(`The reply to ${method.name} has no result.`);
  return undefined as Success;
}
