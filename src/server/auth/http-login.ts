import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { useTls } from '../../config/settings/server.js';
import type { Settings } from '../../config/settings.js';
import type { Authenticator } from './authenticator.js';
import { AuthenticationError } from './check.js';

const COOKIE_NAME = 'hive.server2.auth';
const COOKIE_LIFE_MS = 24 * 3_600_000;
/** Every request carries the password, and checking one is slow on purpose. */
const PASSWORD_MEMORY_MS = 60_000;
const MAX_REMEMBERED = 10_000;

/** Basic and Negotiate authentication of HTTP requests, for the Thrift transport and the status page. */
export class HttpLogin {
  readonly #ways: Authenticator;
  readonly #cookieFlags: string;
  readonly #key = randomBytes(32);
  /** By the signature of the credentials, so that no password is kept. */
  readonly #remembered = new Map<string, { readonly user: string; readonly until: number }>();

  constructor(ways: Authenticator, settings: Settings) {
    this.#ways = ways;
    this.#cookieFlags = `Path=/; HttpOnly; SameSite=Strict${settings.get(useTls) ? '; Secure' : ''}`;
  }

  /**
   * The request's user; undefined only if it names none and need not. On an `AuthenticationError` the challenge header
   * is already set, and the caller answers 401.
   */
  async identify(request: IncomingMessage, response: ServerResponse): Promise<string | undefined> {
    // Hive's JDBC driver puts a stray colon after `Negotiate`.
    const [scheme = '', credentials = ''] = (request.headers.authorization ?? '').trim().split(/[\s:]+/);
    const { required, password, kerberos } = this.#ways;
    try {
      if (password && /^basic$/i.test(scheme)) return await this.#basic(credentials, password);
      if (!required) return undefined;
      // Some clients repeat one ticket on every request, which Kerberos refuses as a replay; their cookie stands in.
      const known = kerberos && this.#cookieUser(request.headers.cookie ?? '');
      if (known) return known;
      if (!kerberos || !/^negotiate$/i.test(scheme)) throw new AuthenticationError('Authentication is required.');
      const { user, reply } = kerberos.acceptToken(Buffer.from(credentials, 'base64'));
      if (reply.length > 0) response.setHeader('www-authenticate', `Negotiate ${reply.toString('base64')}`);
      const claim = `${Buffer.from(user).toString('base64url')}.${Date.now() + COOKIE_LIFE_MS}`;
      response.setHeader('set-cookie', `${COOKIE_NAME}=${claim}.${this.#sign(claim)}; ${this.#cookieFlags}`);
      return user;
    } catch (error) {
      response.setHeader('www-authenticate', kerberos ? 'Negotiate' : 'Basic realm="Skep", charset="UTF-8"');
      throw error;
    }
  }

  #sign(text: string): string {
    return createHmac('sha256', this.#key).update(text).digest('hex');
  }

  async #basic(credentials: string, check: (user: string, password: string) => Promise<string>): Promise<string> {
    const signature = this.#sign(credentials);
    const known = this.#remembered.get(signature);
    if (known && known.until > Date.now()) return known.user;
    const [name = '', ...password] = Buffer.from(credentials, 'base64').toString().split(':');
    const user = await check(name, password.join(':'));
    if (this.#remembered.size >= MAX_REMEMBERED) this.#remembered.clear();
    this.#remembered.set(signature, { user, until: Date.now() + PASSWORD_MEMORY_MS });
    return user;
  }

  #cookieUser(header: string): string | undefined {
    const [, user = '', until, signature] = /hive\.server2\.auth="?([\w-]+)\.(\d+)\.([\da-f]{64})/.exec(header) ?? [];
    if (!signature || Number(until) < Date.now()) return undefined;
    const isGenuine = timingSafeEqual(Buffer.from(signature), Buffer.from(this.#sign(`${user}.${until}`)));
    return isGenuine ? Buffer.from(user, 'base64url').toString() : undefined;
  }
}
