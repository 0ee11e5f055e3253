import type { Socket } from 'node:net';
import type { Inbox } from '../../wire/inbox.js';
import { encodeSasl, readSasl, SaslStatus, type SecurityLayer } from '../../wire/sasl.js';
import type { Authenticator } from './authenticator.js';
import { AuthenticationError } from './check.js';

export interface Login {
  readonly user: string;
  readonly layer?: SecurityLayer;
}

/** The server's side of the handshake, all but its last message. */
export async function acceptSasl(socket: Socket, inbox: Inbox, ways: Authenticator, limit: number): Promise<Login> {
  async function receive(): Promise<Buffer> {
    const { status, payload } = await readSasl(inbox, limit);
    if (status === SaslStatus.OK || status === SaslStatus.COMPLETE) return payload;
    throw new AuthenticationError('The client gave up on the SASL handshake.');
  }

  const mechanism = (await readSasl(inbox, limit)).payload.toString();
  if (mechanism === 'PLAIN' && ways.password) {
    // The first part asks to act as someone else, which only hive.server2.proxy.user can do.
    const [, user, password, excess] = (await receive()).toString().split('\0');
    if (user === undefined || password === undefined || excess !== undefined) {
      throw new AuthenticationError('The SASL PLAIN message is malformed.');
    }
    return { user: await ways.password(user, password) };
  }
  if (mechanism === 'GSSAPI' && ways.kerberos) {
    const challenge = (payload: Buffer): Promise<Buffer> => {
      socket.write(encodeSasl(SaslStatus.OK, payload));
      return receive();
    };
    const login = await ways.kerberos.acceptSasl(await receive(), challenge);
    if (socket.destroyed) login.dispose();
    else socket.once('close', login.dispose);
    return login;
  }
  const wanted = ways.kerberos ? 'Kerberos (GSSAPI)' : 'a user name and password (PLAIN)';
  throw new AuthenticationError(`Unsupported mechanism type ${mechanism.slice(0, 20)}: this server takes ${wanted}.`);
}
