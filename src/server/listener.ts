import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { codeOf, messageOf } from '../types/errors.js';

export interface Listener {
  readonly port: number;
  /** Stops listening and drops every connection. */
  close(): Promise<void>;
}

/** The machine has no IPv6. */
const NO_SUCH_ADDRESS = ['EADDRNOTAVAIL', 'EAFNOSUPPORT', 'EPROTONOSUPPORT'];
const FREE_PORT_ATTEMPTS = 5;

export class ListenError extends Error {
  override readonly name: string = 'ListenError';
  readonly code: string | undefined;

  constructor(host: string, port: number, cause: unknown) {
    const reason = codeOf(cause) === 'EADDRINUSE' ? 'the port is already in use' : messageOf(cause);
    super(`Cannot listen on ${host}:${port}: ${reason}.`, { cause });
    this.code = codeOf(cause);
  }
}

/** Listens on `host`. `localhost` takes both loopback addresses, since clients differ in which they try. */
export async function listen(host: string, port: number, accept: (socket: Socket) => void): Promise<Listener> {
  const sockets = new Set<Socket>();
  const servers: Server[] = [];

  async function bind(address: string, wanted: number): Promise<number> {
    const server = createServer({ noDelay: true, keepAlive: true, keepAliveInitialDelay: 60_000 }, (socket) => {
      sockets.add(socket);
      socket.on('error', () => socket.destroy()).once('close', () => sockets.delete(socket));
      accept(socket);
    });
    await once(server.listen({ host: address, port: wanted, backlog: 1024 }), 'listening');
    // A failed accept, as when descriptors run out, costs that one connection.
    servers.push(server.on('error', () => undefined));
    return (server.address() as AddressInfo).port;
  }

  async function close(): Promise<void> {
    const closed = servers.splice(0).map((server) => once(server.close(), 'close'));
    for (const socket of sockets) socket.destroy();
    await Promise.all(closed);
  }

  async function bindLoopback(): Promise<number> {
    const bound = await bind('127.0.0.1', port);
    await bind('::1', bound).catch((error: unknown) => {
      if (!NO_SUCH_ADDRESS.includes(codeOf(error) ?? '')) throw error;
    });
    return bound;
  }

  for (let attempt = 1; ; attempt++) {
    try {
      return { port: await (host.toLowerCase() === 'localhost' ? bindLoopback() : bind(host, port)), close };
    } catch (error) {
      await close();
      // A port that is free over IPv4 may be taken over IPv6.
      if (port !== 0 || attempt === FREE_PORT_ATTEMPTS) throw new ListenError(host, port, error);
    }
  }
}
