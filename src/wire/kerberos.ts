import { expandPrincipal, Gssapi, type GssContext } from './gssapi.js';
import { ProtocolError } from './protocol.js';
import type { SaslMechanism, SecurityLayer } from './sasl.js';

export const PROTECTION_BITS = { auth: 1, 'auth-int': 2, 'auth-conf': 4 } as const;
export type Protection = keyof typeof PROTECTION_BITS;

/** Offers or picks a protection, with the largest buffer size that the format can state. */
export const protectionMessage = (bits: number): Buffer =>
  Buffer.from(bits === PROTECTION_BITS.auth ? [bits, 0, 0, 0] : [bits, 0xff, 0xff, 0xff]);

export function layerOf(context: GssContext, bits: number): SecurityLayer | undefined {
  if (bits === PROTECTION_BITS.auth) return undefined;
  const encrypted = bits === PROTECTION_BITS['auth-conf'];
  return { wrap: (bytes) => context.wrap(bytes, encrypted), unwrap: (bytes) => context.unwrap(bytes, encrypted) };
}

export interface KerberosTarget {
  /** The server's principal. `_HOST` in it stands for `host`. */
  readonly principal: string;
  readonly host: string;
  /** Logs in from a keytab. Without it, the ticket cache that `kinit` fills is used. */
  readonly login?: { readonly principal: string; readonly keytab: string };
  /** The least that the client accepts. It takes the strongest that the server offers. */
  readonly protection?: Protection;
}

async function contextFor({ principal, host, login }: KerberosTarget): Promise<GssContext> {
  const gssapi = await Gssapi.load();
  const credential = login && (await gssapi.initiator(expandPrincipal(login.principal), login.keytab));
  return gssapi.initiate(expandPrincipal(principal, host), credential);
}

/** The client's side of SASL's GSSAPI mechanism (RFC 4752), good for one connection. */
export async function kerberosMechanism(target: KerberosTarget): Promise<SaslMechanism> {
  const context = await contextFor(target);
  let layer: SecurityLayer | undefined;
  return {
    name: 'GSSAPI',
    get layer(): SecurityLayer | undefined {
      return layer;
    },
    async respond(challenge: Buffer): ReturnType<SaslMechanism['respond']> {
      if (!context.isEstablished) return { response: await context.step(challenge), complete: false };
      const offered = context.unwrap(challenge, false)[0] ?? 0;
      const bits = Object.values(PROTECTION_BITS).findLast((each) => offered & each) ?? 0;
      if (bits < PROTECTION_BITS[target.protection ?? 'auth']) {
        throw new ProtocolError(`The server does not offer the protection ${target.protection ?? 'auth'}.`);
      }
      layer = layerOf(context, bits);
      return { response: context.wrap(protectionMessage(bits), false), complete: true };
    },
    dispose: () => context.dispose(),
  };
}

/** The value of an Authorization header, good for one request. */
export async function negotiateHeader(target: KerberosTarget): Promise<string> {
  const context = await contextFor(target);
  try {
    return `Negotiate ${(await context.step(Buffer.alloc(0))).toString('base64')}`;
  } finally {
    context.dispose();
  }
}
