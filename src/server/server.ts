import { isIPv6, type Socket } from 'node:net';
import { hostname } from 'node:os';
import { isLoopback } from '../commands/access.js';
import {
  authentication,
  bindHost,
  httpPath,
  httpPort,
  idleSessionTimeout,
  kerberosPrincipal,
  loginTimeout,
  maxConnections,
  thriftPort,
  transportMode,
  useTls,
} from '../config/settings/server.js';
import type { Settings } from '../config/settings.js';
import { timerDelay } from '../service/limits.js';
import type { Service } from '../service/service.js';
import { at } from '../types/errors.js';
import { type Authenticator, createAuthenticator } from './auth/authenticator.js';
import { BinaryTransport } from './binary.js';
import { awaitGreeting, type Dialect, type Greeting, hangUp, refusal } from './greeting.js';
import { type Listener, listen } from './listener.js';

export interface Server {
  /** The binary port, or the HTTP port if that is the only one. */
  readonly port: number;
  readonly httpPort: number | undefined;
  /** The JDBC URL of `port`. */
  readonly url: string;
  /** For other listeners, such as the status page, to let in the same users. */
  readonly authenticator: Authenticator;
  /** Drops the connections, cancels their work and closes the service. The runtime stays open. */
  close(): Promise<void>;
}

/** What one port serves. */
interface Door {
  /** Why a client that speaks `dialect` cannot come in, if it cannot. */
  objection(dialect: Dialect): string | undefined;
  serve(socket: Socket, dialect: Dialect, onLogin: () => void): void | Promise<void>;
}

type TlsWrapper = (socket: Socket) => Socket;

function binaryDoor(service: Service, authenticator: Authenticator): Door {
  const transport = new BinaryTransport(service, authenticator);
  return {
    objection(dialect: Dialect): string | undefined {
      if (dialect === 'http') return 'This port serves the binary transport: connect without transportMode=http.';
      if (dialect === 'unknown') return "This port serves HiveServer2's binary Thrift protocol, with SASL or unframed.";
      if (dialect === 'sasl' || !authenticator.required) return undefined;
      return 'This server requires authentication: connect with SASL, not with auth=noSasl.';
    },
    serve: (socket, dialect, onLogin) => transport.serve(socket, dialect === 'sasl', onLogin),
  };
}

async function httpDoor(service: Service, authenticator: Authenticator): Promise<Door> {
  const transport = new (await import('./http.js')).HttpTransport(service, authenticator);
  const advice = `connect with transportMode=http;httpPath=${service.runtime.settings.get(httpPath)}`;
  return {
    objection: (dialect) => (dialect === 'http' ? undefined : `This port serves the HTTP transport: ${advice}.`),
    serve: (socket, _, onLogin) => transport.serve(socket, onLogin),
  };
}

/** Takes each new socket through TLS and its greeting to the door, or refuses it with the reason. */
function doorman(door: Door, service: Service, isGuarded: boolean, secure?: TlsWrapper): (socket: Socket) => void {
  const { settings, log } = service.runtime;
  const capacity = settings.get(maxConnections);
  let open = 0;

  function refuse(socket: Socket, greeting: Greeting, reason: string): void {
    log.warn({ address: socket.remoteAddress, reason }, 'Refused a connection');
    hangUp(socket, refusal(greeting, reason));
  }

  async function welcome(raw: Socket, isOverLimit: boolean): Promise<void> {
    // A client with no handshake to make, such as impyla, connects and then says nothing until it is first used.
    const patience = settings.get(isGuarded || isOverLimit ? loginTimeout : idleSessionTimeout);
    const timer = patience > 0 ? setTimeout(() => raw.destroy(), timerDelay(patience)) : undefined;
    raw.once('close', () => clearTimeout(timer));
    let socket = raw;
    let greeting = await awaitGreeting(socket);
    if (greeting && secure) {
      if (greeting.dialect !== 'tls')
        return refuse(socket, greeting, 'This server requires TLS: connect with ssl=true.');
      socket = secure(raw);
      greeting = await awaitGreeting(socket);
    }
    if (!greeting) return;
    if (isOverLimit) return refuse(socket, greeting, `The server has ${capacity} connections (${maxConnections.key}).`);
    const objection = greeting.dialect === 'tls' ? 'This server does not use TLS.' : door.objection(greeting.dialect);
    if (objection) return refuse(socket, greeting, objection);
    await door.serve(socket, greeting.dialect, () => clearTimeout(timer));
  }

  return (socket) => {
    open++;
    socket.once('close', () => open--);
    // Even a refusal holds a descriptor for a while, so a flood gets none.
    if (open > capacity + 100) return void socket.destroy();
    welcome(socket, open > capacity).catch((err: unknown) => {
      log.error({ err }, 'A connection failed');
      socket.destroy();
    });
  };
}

/** The server's name in a URL. */
export function urlHost(settings: Settings): string {
  const bound = settings.get(bindHost);
  return ['', '0.0.0.0', '::'].includes(bound) ? hostname() : isIPv6(bound) ? `[${bound}]` : bound;
}

function jdbcUrl(settings: Settings, port: number): string {
  const host = urlHost(settings);
  const options = [
    settings.get(transportMode) === 'http' && `transportMode=http;httpPath=${settings.get(httpPath)}`,
    settings.get(useTls) && 'ssl=true',
    settings.get(authentication) === 'KERBEROS' && `principal=${settings.get(kerberosPrincipal)}`,
  ].filter(Boolean);
  return `jdbc:hive2://${host}:${port}${options.length > 0 ? `/;${options.join(';')}` : ''}`;
}

/** Listens as the runtime's settings say. It fails, leaving nothing open, if a port is taken or a key is unusable. */
export async function startServer(service: Service): Promise<Server> {
  const { settings, log } = service.runtime;
  const [host, mode] = [settings.get(bindHost), settings.get(transportMode)];
  const authenticator = await createAuthenticator(service.runtime);
  const secure = settings.get(useTls) ? await (await import('./tls.js')).tlsWrapper(settings) : undefined;
  const listeners: Listener[] = [];
  const open = async (port: number, door: Door): Promise<void> => {
    listeners.push(await listen(host, port, doorman(door, service, authenticator.required, secure)));
  };
  const stopListening = (): Promise<unknown> => Promise.all(listeners.map((listener) => listener.close()));
  try {
    if (mode !== 'http') await open(settings.get(thriftPort), binaryDoor(service, authenticator));
    if (mode !== 'binary') await open(settings.get(httpPort), await httpDoor(service, authenticator));
  } catch (error) {
    await stopListening();
    throw error;
  }
  if (!isLoopback(host) && !authenticator.required) {
    log.warn(
      `NO AUTHENTICATION while listening on ${host}: anyone who can reach this port can read and change every table, under any user name. Set ${authentication.key}.`,
    );
  }
  const { port } = at(listeners, 0);
  return {
    port,
    httpPort: mode === 'binary' ? undefined : listeners.at(-1)?.port,
    url: jdbcUrl(settings, port),
    authenticator,
    async close(): Promise<void> {
      await stopListening();
      await service.close();
    },
  };
}
