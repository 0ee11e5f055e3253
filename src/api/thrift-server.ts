// The server, on a context of the library.
import type { Session } from '../commands/session.js';
import { httpPort, thriftPort, transportMode } from '../config/settings/server.js';
import { startServer } from '../server/server.js';
import type { ClientSession } from '../service/client-session.js';
import { Service, type SessionRequest } from '../service/service.js';
import { startStatusPage } from '../web/status-page.js';
import type { ThriftServer, ThriftServerOptions } from './shapes.js';
import type { Workspace } from './workspace.js';

/** The views and functions that came from a context. */
const shared = new WeakSet<object>();

/** Brings a client's map into step with the context's. What the client has put under a name itself stays. */
function mirror<T extends object>(source: ReadonlyMap<string, T>, copy: Map<string, T>): void {
  for (const [name, item] of copy) if (shared.has(item)) copy.delete(name);
  for (const [name, item] of source) {
    shared.add(item);
    if (!copy.has(name)) copy.set(name, item);
  }
}

class ContextService extends Service {
  readonly #host: Session;

  constructor(host: Session) {
    super(host.runtime);
    this.#host = host;
  }

  override async openSession(request: SessionRequest): Promise<ClientSession> {
    const session = await super.openSession(request);
    this.share(session);
    return session;
  }

  share({ state }: ClientSession): void {
    mirror(this.#host.views, state.views);
    mirror(this.#host.functions, state.functions);
  }
}

export async function serveWorkspace(workspace: Workspace, { port }: ThriftServerOptions): Promise<ThriftServer> {
  const { session } = await workspace.context();
  const { settings } = session.runtime;
  const portSetting = settings.get(transportMode) === 'http' ? httpPort : thriftPort;
  if (port !== undefined) settings.set(portSetting.key, String(port));
  const service = new ContextService(session);
  const server = await startServer(service).catch(async (error: unknown) => {
    await service.close();
    throw error;
  });
  const page = await startStatusPage(service, server);
  const share = (): void => {
    for (const client of service.sessions) service.share(client);
  };
  const close = async (): Promise<void> => {
    workspace.observers.delete(share);
    workspace.closers.delete(close);
    await page?.close();
    await server.close();
  };
  workspace.observers.add(share);
  workspace.closers.add(close);
  return { url: server.url, port: server.port, statusPageUrl: page?.url, close };
}
