import { once } from 'node:events';
import * as http from 'node:http';
import { messageOf } from '../types/errors.js';
import type { Endpoint, Transport } from './endpoint.js';
import { TransportError, type WireLimits } from './protocol.js';
import { wholeMessage } from './scanner.js';
import type { Writer } from './writer.js';

async function bodyOf(response: http.IncomingMessage, limit: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > limit) throw new Error(`the reply is larger than ${limit} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** One message per POST, on a kept-alive socket, returning the cookies that the server sets. */
export async function httpTransport(endpoint: Endpoint, limits: WireLimits): Promise<Transport> {
  const { host, port, tls, replyTimeoutMs: timeout } = endpoint;
  const scheme = tls ? await import('node:https') : http;
  const agent = new scheme.Agent({ keepAlive: true, ...tls });
  const path = `/${(endpoint.http?.path ?? '').replace(/^\//, '')}`;
  const cookies = new Map<string, string>();

  async function post(body: Buffer): Promise<Buffer> {
    const headers = {
      'content-type': 'application/x-thrift',
      'x-xsrf-header': 'true',
      ...(cookies.size > 0 && { cookie: [...cookies.values()].join('; ') }),
      ...(await endpoint.http?.headers?.()),
    };
    const request = scheme.request({ host, port, path, agent, headers, timeout, method: 'POST' });
    request.on('timeout', () => request.destroy(new Error(`no answer within ${timeout} ms`)));
    // A failure after the response has begun also fails the reading of its body.
    request.on('error', () => undefined).end(body);
    const [response] = (await once(request, 'response')) as [http.IncomingMessage];
    for (const cookie of response.headers['set-cookie'] ?? []) {
      cookies.set(cookie.replace(/=.*/, ''), cookie.replace(/;.*/, ''));
    }
    const reply = await bodyOf(response, limits.messageBytes);
    if (response.statusCode === 200) return reply;
    throw new Error(`HTTP ${response.statusCode}: ${reply.toString('utf8', 0, 500).trim()}`);
  }

  return {
    async exchange(request: Writer): Promise<Buffer> {
      const reply = await post(request.bytes()).catch((cause: unknown) => {
        const reason = messageOf(cause instanceof AggregateError ? cause.errors[0] : cause);
        throw new TransportError(`The request to ${host}:${port} failed: ${reason}`, { cause });
      });
      return wholeMessage(reply, limits);
    },
    close: (): void => agent.destroy(),
  };
}
