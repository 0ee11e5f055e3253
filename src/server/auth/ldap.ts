import { AndFilter, Client, EqualityFilter, InvalidCredentialsError, NoSuchObjectError, OrFilter } from 'ldapts';
import * as declared from '../../config/settings/server.js';
import type { Settings } from '../../config/settings.js';
import { messageOf } from '../../types/errors.js';
import type { PasswordCheck } from './check.js';

const TIMEOUT_MS = 8000;

/**
 * A directory ignores case, spacing and Unicode variants, so many spellings would log in as one entry and slip past
 * lists of users. Names are held to these characters, which also have no meaning in a DN.
 */
const PLAIN_NAME = /^[\w.@$-]+$/;

/** Hive's settings that narrow who may log in. Ignoring one would let in too many. */
const UNSUPPORTED_KEYS = ['customLDAPQuery', 'userSearchFilter', 'groupSearchFilter', 'groupDNPattern'].map(
  (name) => `hive.server2.authentication.ldap.${name}`,
);

const equals = (attribute: string, value: string): EqualityFilter => new EqualityFilter({ attribute, value });

async function tryBind(client: Client, dn: string, password: string): Promise<boolean> {
  try {
    await client.bind(dn, password);
    return true;
  } catch (error) {
    if (error instanceof InvalidCredentialsError || error instanceof NoSuchObjectError) return false;
    throw error;
  }
}

class Directory {
  readonly #settings: Settings;
  readonly #client: Client;

  constructor(settings: Settings, client: Client) {
    this.#settings = settings;
    this.#client = client;
  }

  async accepts(user: string, password: string): Promise<boolean> {
    for (const dn of await this.#namesOf(user)) {
      if (await tryBind(this.#client, dn, password)) return this.#isInGroup(user, dn);
    }
    return false;
  }

  /** False when there is no searching account. */
  async #bindSearcher(): Promise<boolean> {
    const dn = this.#settings.get(declared.ldapBindDn);
    if (dn) await this.#client.bind(dn, this.#settings.get(declared.ldapBindPassword));
    return dn !== '';
  }

  async #find(filter: EqualityFilter | AndFilter): Promise<string[]> {
    const base = this.#settings.get(declared.ldapBaseDn);
    const { searchEntries } = await this.#client.search(base, { scope: 'sub', filter, attributes: ['1.1'] });
    return searchEntries.map((entry) => entry.dn);
  }

  /** The names to try to bind as. */
  async #namesOf(user: string): Promise<string[]> {
    const settings = this.#settings;
    const attribute = settings.get(declared.ldapUserAttribute);
    if (await this.#bindSearcher()) {
      const found = await this.#find(equals(attribute, user));
      return found.length === 1 ? found : [];
    }
    const [patterns, domain] = [settings.get(declared.ldapUserPatterns), settings.get(declared.ldapDomain)];
    if (patterns) return patterns.split(':').map((pattern) => pattern.trim().replaceAll('%s', () => user));
    return [domain ? `${user}@${domain}` : `${attribute}=${user},${settings.get(declared.ldapBaseDn)}`];
  }

  async #isInGroup(user: string, boundAs: string): Promise<boolean> {
    const groups = this.#settings.get(declared.ldapGroupFilter);
    if (groups.length === 0) return true;
    await this.#bindSearcher();
    const dns = boundAs.includes('=') ? [boundAs] : await this.#find(equals('userPrincipalName', boundAs));
    const memberships = dns.flatMap((dn) => [equals('member', dn), equals('uniqueMember', dn)]);
    const named = new OrFilter({ filters: groups.map((group) => equals('cn', group)) });
    const holding = new OrFilter({ filters: [...memberships, equals('memberUid', user)] });
    return (await this.#find(new AndFilter({ filters: [named, holding] }))).length > 0;
  }
}

function checkSettings(settings: Settings): void {
  const { ldapUrl, ldapBaseDn, ldapUserPatterns, ldapDomain, ldapBindDn, ldapGroupFilter } = declared;
  const unsupported = UNSUPPORTED_KEYS.find((key) => settings.text(key));
  if (unsupported) throw new Error(`Skep does not support ${unsupported}. Use ${ldapGroupFilter.key} instead.`);
  if (!/^\s*ldaps?:\/\//.test(settings.get(ldapUrl)))
    throw new Error(`LDAP authentication needs a URL in ${ldapUrl.key}.`);
  const patterns = settings.get(ldapUserPatterns);
  if (patterns !== '' && patterns.split(':').some((pattern) => !pattern.includes('%s'))) {
    throw new Error(`Each pattern in ${ldapUserPatterns.key} needs %s for the user's name.`);
  }
  const searches = settings.get(ldapBindDn) || settings.get(ldapGroupFilter).length > 0;
  if (!settings.get(ldapBaseDn) && (searches || !(patterns || settings.get(ldapDomain)))) {
    throw new Error(`LDAP authentication needs ${ldapBaseDn.key}.`);
  }
}

/** Users are known by their names in lower case, without the configured domain. */
export function ldapCheck(settings: Settings): PasswordCheck {
  checkSettings(settings);
  const urls = settings.get(declared.ldapUrl).trim().split(/\s+/);
  const suffix = `@${settings.get(declared.ldapDomain).toLowerCase()}`;
  const allowed = settings.get(declared.ldapUserFilter).map((name) => name.toLowerCase());
  return async (given, password) => {
    if (!PLAIN_NAME.test(given)) return undefined;
    const lower = given.toLowerCase();
    const user = lower.endsWith(suffix) ? lower.slice(0, -suffix.length) : lower;
    if (allowed.length > 0 && !allowed.includes(user)) return undefined;
    const failures: string[] = [];
    for (const url of urls) {
      const client = new Client({ url, timeout: TIMEOUT_MS, connectTimeout: TIMEOUT_MS });
      try {
        return (await new Directory(settings, client).accepts(user, password)) ? user : undefined;
      } catch (error) {
        failures.push(`${url}: ${messageOf(error)}`);
      } finally {
        await client.unbind().catch(() => undefined);
      }
    }
    throw new Error(failures.join('; '));
  };
}
