import {
  kerberosKeytab,
  kerberosPrincipal,
  saslProtection,
  spnegoKeytab,
  spnegoPrincipal,
} from '../../config/settings/server.js';
import type { Settings } from '../../config/settings.js';
import { messageOf } from '../../types/errors.js';
import { type Credential, expandPrincipal, Gssapi, type GssContext } from '../../wire/gssapi.js';
import { layerOf, PROTECTION_BITS, protectionMessage } from '../../wire/kerberos.js';
import type { SecurityLayer } from '../../wire/sasl.js';
import { AuthenticationError } from './check.js';

export interface KerberosLogin {
  readonly user: string;
  readonly layer?: SecurityLayer;
  dispose(): void;
}

interface Accepted {
  readonly context: GssContext;
  readonly user: string;
  readonly reply: Buffer;
}

/** Accepts Kerberos tickets for the server's principals. */
export class Kerberos {
  readonly #gssapi: Gssapi;
  readonly #credentials: readonly Credential[];
  readonly #realm: string;
  readonly #protection: number;

  private constructor(gssapi: Gssapi, credentials: readonly Credential[], realm: string, protection: number) {
    this.#gssapi = gssapi;
    this.#credentials = credentials;
    this.#realm = realm;
    this.#protection = protection;
  }

  static async open(settings: Settings): Promise<Kerberos> {
    const [principal, keytab] = [settings.get(kerberosPrincipal), settings.get(kerberosKeytab)];
    const realm = principal.split('@')[1];
    if (!realm || !keytab) {
      throw new Error(
        `KERBEROS authentication needs ${kerberosPrincipal.key}, with its realm, and ${kerberosKeytab.key}.`,
      );
    }
    const gssapi = await Gssapi.load();
    const credentials = [await gssapi.acceptor(expandPrincipal(principal), keytab)];
    const spnego = settings.get(spnegoPrincipal);
    if (spnego) credentials.push(await gssapi.acceptor(expandPrincipal(spnego), settings.get(spnegoKeytab) || keytab));
    return new Kerberos(gssapi, credentials, realm, PROTECTION_BITS[settings.get(saslProtection)]);
  }

  /** The token of an HTTP Negotiate header: SPNEGO, or bare Kerberos. */
  acceptToken(token: Buffer): { readonly user: string; readonly reply: Buffer } {
    const { context, user, reply } = this.#accept(token);
    context.dispose();
    return { user, reply };
  }

  /** The GSSAPI mechanism of SASL (RFC 4752). `challenge` sends a message and returns the client's answer. */
  async acceptSasl(token: Buffer, challenge: (payload: Buffer) => Promise<Buffer>): Promise<KerberosLogin> {
    const { context, user, reply } = this.#accept(token);
    try {
      if (reply.length > 0) await challenge(reply);
      const choice = context.unwrap(await challenge(context.wrap(protectionMessage(this.#protection), false)), false);
      if (choice[0] !== this.#protection) {
        throw new AuthenticationError(`The client's saslQop differs from the server's ${saslProtection.key}.`);
      }
      return { user, layer: layerOf(context, this.#protection), dispose: () => context.dispose() };
    } catch (error) {
      context.dispose();
      throw error;
    }
  }

  #accept(token: Buffer): Accepted {
    let failure: unknown;
    for (const credential of this.#credentials) {
      try {
        const { context, principal, reply } = this.#gssapi.accept(credential, token);
        return { context, reply, user: this.#userOf(principal) };
      } catch (error) {
        failure ??= error;
      }
    }
    throw new AuthenticationError(`Kerberos authentication failed: ${messageOf(failure)}`);
  }

  /** Hadoop's default rule: `ann/host@OUR.REALM` is `ann`. Principals of other realms keep their whole name. */
  #userOf(principal: string): string {
    const [, name, realm] = /^([^/@\\]+)(?:\/[^@\\]*)?@(.*)$/.exec(principal) ?? [];
    return name && realm === this.#realm ? name : principal;
  }
}
