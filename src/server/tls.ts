import { readFile } from 'node:fs/promises';
import type { Socket } from 'node:net';
import { createSecureContext, type SecureContext, TLSSocket } from 'node:tls';
import { keystorePassword, keystorePath, useTls } from '../config/settings/server.js';
import type { Settings } from '../config/settings.js';
import { messageOf } from '../types/errors.js';

const JKS_MAGIC = 'feedfeed';

async function loadContext(path: string, passphrase: string): Promise<SecureContext> {
  const store = await readFile(path);
  if (store.toString('hex', 0, 4) === JKS_MAGIC) {
    throw new Error('it is in JKS format; convert it with keytool -importkeystore -deststoretype PKCS12');
  }
  const keys = store.includes('-----BEGIN ') ? { key: store, cert: store } : { pfx: store };
  return createSecureContext({ ...keys, passphrase, minVersion: 'TLSv1.2' });
}

/** Loads the key store, and returns the function that puts TLS over an accepted socket. */
export async function tlsWrapper(settings: Settings): Promise<(socket: Socket) => Socket> {
  const path = settings.get(keystorePath);
  if (!path) throw new Error(`${useTls.key} is on, but ${keystorePath.key} is not set.`);
  const secureContext = await loadContext(path, settings.get(keystorePassword)).catch((cause: unknown) => {
    throw new Error(`Cannot use the key store ${path}: ${messageOf(cause)}.`, { cause });
  });
  return (socket) => {
    const secure = new TLSSocket(socket, { isServer: true, secureContext });
    return secure.on('error', () => secure.destroy());
  };
}
