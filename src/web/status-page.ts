// The status page's port. All that answers on it, Node's HTTP server included, loads with the first visitor.
import type { Socket } from 'node:net';
import { bindHost, useTls } from '../config/settings/server.js';
import { uiEnabled, uiPort, uiPortRetries } from '../config/settings/web.js';
import type { Settings } from '../config/settings.js';
import { ListenError, type Listener, listen } from '../server/listener.js';
import { type Server, urlHost } from '../server/server.js';
import type { Service } from '../service/service.js';
import { messageOf } from '../types/errors.js';
import { LoadMeter } from './load.js';

export interface StatusPage {
  readonly url: string;
  close(): Promise<void>;
}

const LAST_PORT = 65_535;
const MAX_CONNECTIONS = 256;
/** A connection serves one request, and gets this long for it. */
const CONNECTION_LIFE_MS = 30_000;

async function listenFrom(settings: Settings, accept: (socket: Socket) => void): Promise<Listener> {
  const first = settings.get(uiPort);
  const last = Math.min(first && first + settings.get(uiPortRetries), LAST_PORT);
  for (let port = first; ; port++) {
    try {
      return await listen(settings.get(bindHost), port, accept);
    } catch (error) {
      if (port === last || !(error instanceof ListenError) || error.code !== 'EADDRINUSE') throw error;
    }
  }
}

/** Undefined if it is turned off, or has no port: the server can do without it. */
export async function startStatusPage(service: Service, server: Server): Promise<StatusPage | undefined> {
  const { settings, log } = service.runtime;
  if (!settings.get(uiEnabled)) return undefined;
  const meter = new LoadMeter(service.history);
  let serving: Promise<(socket: Socket) => void> | undefined;
  let open = 0;

  function accept(socket: Socket): void {
    const timer = setTimeout(() => socket.destroy(), ++open > MAX_CONNECTIONS ? 0 : CONNECTION_LIFE_MS);
    socket.once('close', () => {
      open--;
      clearTimeout(timer);
    });
    serving ??= import('./http.js').then(({ httpServer }) => httpServer({ service, server, meter }));
    serving
      .then((serve) => socket.destroyed || serve(socket))
      .catch((err: unknown) => {
        log.error({ err }, 'The status page failed');
        serving = undefined;
        socket.destroy();
      });
  }

  try {
    const listener = await listenFrom(settings, accept);
    return {
      url: `${settings.get(useTls) ? 'https' : 'http'}://${urlHost(settings)}:${listener.port}`,
      close(): Promise<void> {
        meter.stop();
        return listener.close();
      },
    };
  } catch (error) {
    meter.stop();
    log.warn({ reason: messageOf(error) }, `The status page has no port from ${settings.get(uiPort)} on, and is off`);
    return undefined;
  }
}
