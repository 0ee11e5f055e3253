import type { Socket } from 'node:net';
import { idleSessionTimeout, maxConnectionsPerUser, maxHandshakeSize } from '../config/settings/server.js';
import type { ClientSession } from '../service/client-session.js';
import { limitError, timerDelay } from '../service/limits.js';
import type { Service } from '../service/service.js';
import { messageOf } from '../types/errors.js';
import { Channel } from '../wire/channel.js';
import { encodeException } from '../wire/encode.js';
import { Inbox } from '../wire/inbox.js';
import { ApplicationErrorType, ProtocolError, TransportError } from '../wire/protocol.js';
import { encodeSasl, SaslStatus } from '../wire/sasl.js';
import type { Authenticator } from './auth/authenticator.js';
import { acceptSasl, type Login } from './auth/sasl.js';
import { requestLimits } from './dispatch.js';
import { hangUp } from './greeting.js';
import type { Peer } from './peer.js';
import { dispatcher, lingerer } from './polling.js';

/** The binary transport, with or without SASL. */
export class BinaryTransport {
  readonly #service: Service;
  readonly #authenticator: Authenticator;
  readonly #connectionsByUser = new Map<string, number>();

  constructor(service: Service, authenticator: Authenticator) {
    this.#service = service;
    this.#authenticator = authenticator;
  }

  /** Serves a connection until it ends. `onLogin` is called once the client is let in. */
  async serve(socket: Socket, usesSasl: boolean, onLogin: () => void): Promise<void> {
    const service = this.#service;
    const inbox = new Inbox(socket);
    const address = socket.remoteAddress ?? '';
    const lost = new AbortController();
    const sessions = new Set<ClientSession>();
    socket.once('close', () => {
      lost.abort();
      for (const session of sessions) void service.closeSession(session);
    });
    const login = usesSasl ? await this.#logIn(socket, inbox) : { user: undefined, layer: undefined };
    if (!login) return;
    onLogin();
    const { user, layer } = login;
    const verified = this.#authenticator.required ? user : undefined;
    const channel = new Channel(socket, inbox, {
      limits: requestLimits(service.runtime.settings),
      framed: usesSasl,
      layer,
    });
    await this.#converse(socket, channel, { service, address, user, verified, signal: lost.signal, sessions });
  }

  async #logIn(socket: Socket, inbox: Inbox): Promise<Login | undefined> {
    const { settings, log } = this.#service.runtime;
    try {
      const login = await acceptSasl(socket, inbox, this.#authenticator, settings.get(maxHandshakeSize));
      if (socket.destroyed) return undefined;
      this.#countConnection(socket, login.user);
      socket.write(encodeSasl(SaslStatus.COMPLETE));
      return login;
    } catch (error) {
      if (!(error instanceof TransportError)) {
        log.warn({ address: socket.remoteAddress, reason: messageOf(error) }, 'Refused a login');
      }
      hangUp(socket, encodeSasl(SaslStatus.BAD, messageOf(error)));
      return undefined;
    }
  }

  #countConnection(socket: Socket, user: string): void {
    const counts = this.#connectionsByUser;
    const limit = this.#service.runtime.settings.get(maxConnectionsPerUser);
    const count = counts.get(user) ?? 0;
    if (limit > 0 && count >= limit) {
      throw limitError(`The user ${user} has ${limit} connections open.`, maxConnectionsPerUser.key);
    }
    counts.set(user, count + 1);
    socket.once('close', () => {
      const left = (counts.get(user) ?? 1) - 1;
      if (left > 0) counts.set(user, left);
      else counts.delete(user);
    });
  }

  async #converse(socket: Socket, channel: Channel, peer: Peer): Promise<void> {
    const { settings, log } = this.#service.runtime;
    const idleMs = timerDelay(settings.get(idleSessionTimeout));
    socket.setTimeout(idleMs).on('timeout', () => {
      if ([...(peer.sessions ?? [])].some((session) => this.#service.isOpen(session))) socket.setTimeout(idleMs);
      else socket.destroy();
    });
    const [dispatch, linger] = [dispatcher(peer), lingerer()];
    try {
      for (;;) {
        const message = await channel.receive();
        if (socket.destroyed) return;
        await channel.send(await dispatch(message));
        linger();
      }
    } catch (error) {
      if (error instanceof TransportError) return;
      log.warn({ address: peer.address, reason: messageOf(error) }, 'Dropped a connection');
      // The stream cannot be followed past a bad message, so this reply is the last.
      const call = error instanceof ProtocolError && channel.unfinished;
      hangUp(
        socket,
        call ? channel.encode(encodeException(call, ApplicationErrorType.PROTOCOL_ERROR, error.message)) : '',
      );
    }
  }
}
