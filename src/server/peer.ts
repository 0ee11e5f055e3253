import type { ClientSession } from '../service/client-session.js';
import type { Service } from '../service/service.js';

/** The far end of a call, as its transport knows it. */
export interface Peer {
  readonly service: Service;
  readonly address: string;
  /** The name from the handshake or the Authorization header. */
  readonly user: string | undefined;
  /** The same name, when it was proved. Handles then work for this user alone. */
  readonly verified: string | undefined;
  /** Fires when the connection is lost. */
  readonly signal: AbortSignal;
  /** The sessions that end with this connection. HTTP has none: its sessions outlive their sockets. */
  readonly sessions?: Set<ClientSession>;
}
