import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { httpPath, maxHandshakeSize, maxMessageSize } from '../config/settings/server.js';
import type { Service } from '../service/service.js';
import { messageOf } from '../types/errors.js';
import { ProtocolError } from '../wire/protocol.js';
import { wholeMessage } from '../wire/scanner.js';
import type { Authenticator } from './auth/authenticator.js';
import { AuthenticationError } from './auth/check.js';
import { HttpLogin } from './auth/http-login.js';
import { dispatch, requestLimits } from './dispatch.js';
import { foreignRequestReason } from './origin.js';

const THRIFT_TYPE = 'application/x-thrift';
/** Pools in Java and Python reuse a socket without checking it, and do not retry a POST. */
const KEEP_ALIVE_MS = 3_600_000;
/** What clients send when they are given no path (JDBC), or can be given none (dbt). */
const FIXED_PATHS = /^$|^sql\/protocolv1\/o\/[^/]+\/[^/]+$/;

class HttpError extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

const trimSlashes = (path: string): string => path.split('/').filter(Boolean).join('/');

async function readBody(request: IncomingMessage, limit: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  const check = (length: number): void => {
    if (length > limit) throw new HttpError(413, `The message is larger than ${limit} bytes (${maxMessageSize.key}).`);
  };
  check(Number(request.headers['content-length'] ?? 0));
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    size += chunk.length;
    check(size);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The HTTP transport: one Thrift message per POST. */
export class HttpTransport {
  readonly #service: Service;
  readonly #authenticator: Authenticator;
  readonly #login: HttpLogin;
  readonly #server: ReturnType<typeof createServer>;
  readonly #onLogin = new WeakMap<Socket, () => void>();

  constructor(service: Service, authenticator: Authenticator) {
    this.#service = service;
    this.#authenticator = authenticator;
    this.#login = new HttpLogin(authenticator, service.runtime.settings);
    const options = { maxHeaderSize: service.runtime.settings.get(maxHandshakeSize), keepAliveTimeout: KEEP_ALIVE_MS };
    this.#server = createServer(options, (request, response) => {
      this.#answer(request, response).catch((error: unknown) => this.#refuse(request, response, error));
    }).setTimeout(KEEP_ALIVE_MS);
  }

  /** `onLogin` is called when a request on this socket is let in. */
  serve(socket: Socket, onLogin: () => void): void {
    this.#onLogin.set(socket, onLogin);
    this.#server.emit('connection', socket);
    socket.resume();
  }

  #check({ headers, method, url = '' }: IncomingMessage): void {
    const { settings } = this.#service.runtime;
    const foreign = foreignRequestReason(headers, settings);
    if (foreign) throw new HttpError(403, foreign);
    const path = trimSlashes(settings.get(httpPath));
    const asked = trimSlashes(url.replace(/\?.*/, ''));
    if (path !== '*' && asked !== path && !FIXED_PATHS.test(asked)) {
      throw new HttpError(404, `The service is at another path: connect with httpPath=${encodeURI(path)}.`);
    }
    if (method !== 'POST') throw new HttpError(405, 'This is a Thrift endpoint, which takes POST requests.');
    // A page cannot send this type to another origin without a preflight request, which is never granted.
    if (headers['content-type']?.split(';')[0]?.trim().toLowerCase() !== THRIFT_TYPE) {
      throw new HttpError(415, `The content type must be ${THRIFT_TYPE}.`);
    }
  }

  async #answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const service = this.#service;
    const lost = new AbortController();
    response.once('close', () => response.writableFinished || lost.abort());
    this.#check(request);
    const user = await this.#login.identify(request, response);
    this.#onLogin.get(request.socket)?.();
    const limits = requestLimits(service.runtime.settings);
    const message = wholeMessage(await readBody(request, limits.messageBytes), limits);
    // A statement may take longer than a socket is allowed to stay silent.
    request.socket.setTimeout(0);
    const verified = this.#authenticator.required ? user : undefined;
    const address = request.socket.remoteAddress ?? '';
    const reply = (await dispatch(message, { service, address, user, verified, signal: lost.signal })).bytes();
    response.writeHead(200, { 'content-type': THRIFT_TYPE, 'content-length': reply.length }).end(reply);
  }

  #refuse(request: IncomingMessage, response: ServerResponse, error: unknown): void {
    if (response.headersSent || request.socket.destroyed) return;
    const known = error instanceof AuthenticationError ? 401 : error instanceof ProtocolError ? 400 : 500;
    const status = error instanceof HttpError ? error.status : known;
    const reason = messageOf(error);
    this.#service.runtime.log.warn({ address: request.socket.remoteAddress, status, reason }, 'Refused a request');
    // Some drivers show only the status line.
    const phrase = reason.replace(/[^ -~]/g, '?').slice(0, 200);
    const headers = { 'content-type': 'text/plain; charset=utf-8', 'x-content-type-options': 'nosniff' };
    response.writeHead(status, phrase, headers).end(`${reason}\n`);
    request.resume();
  }
}
