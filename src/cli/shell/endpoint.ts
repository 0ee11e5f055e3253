// From the parameters of a JDBC URL to a way of reaching the server.
import { readFile } from 'node:fs/promises';
import type { ConnectionOptions } from 'node:tls';
import type { Endpoint } from '../../wire/endpoint.js';
import type { KerberosTarget } from '../../wire/kerberos.js';
import { plainMechanism } from '../../wire/sasl.js';
import type { JdbcUrl } from './jdbc-url.js';

export interface Login {
  readonly user: string;
  readonly password: string;
}

type Parameters = JdbcUrl['parameters'];

function choice<const T extends string>(parameters: Parameters, key: string, ...choices: T[]): T | undefined {
  const value = parameters.get(key);
  const chosen = choices.find((each) => each.toLowerCase() === value?.toLowerCase());
  if (value === undefined || chosen) return chosen;
  throw new Error(`The URL's ${key} must be ${choices.join(' or ')}, not "${value}".`);
}

async function tlsOptions(parameters: Parameters): Promise<ConnectionOptions | undefined> {
  if (choice(parameters, 'ssl', 'true', 'false') !== 'true') return undefined;
  const [trusted, keys] = [parameters.get('sslTrustStore'), parameters.get('sslKeyStore')];
  const { readTrustStore } = await import('./trust-store.js');
  const store = keys ? await readFile(keys) : undefined;
  return {
    ca: trusted ? await readTrustStore(trusted, parameters.get('trustStorePassword') ?? '') : undefined,
    ...(store && (store.includes('-----BEGIN ') ? { key: store, cert: store } : { pfx: store })),
    passphrase: parameters.get('keyStorePassword'),
  };
}

function kerberosTarget(parameters: Parameters, host: string): KerberosTarget | undefined {
  const principal = parameters.get('principal');
  const protection = choice(parameters, 'saslQop', 'auth', 'auth-int', 'auth-conf');
  return principal ? { principal, host, protection } : undefined;
}

function httpOptions(parameters: Parameters, login: Login, target: KerberosTarget | undefined): Endpoint['http'] {
  const extra = [...parameters].flatMap(([key, value]) => {
    const name = /^http\.header\.(.+)/.exec(key)?.[1];
    return name ? [[name.toLowerCase(), value] as const] : [];
  });
  const basic = `Basic ${Buffer.from(`${login.user}:${login.password}`).toString('base64')}`;
  return {
    path: parameters.get('httpPath') ?? 'cliservice',
    headers: async () => ({
      authorization: target ? await (await import('../../wire/kerberos.js')).negotiateHeader(target) : basic,
      ...Object.fromEntries(extra),
    }),
  };
}

/** Good for one connection. */
export async function endpointOf(
  { host, port }: JdbcUrl['hosts'][number],
  parameters: Parameters,
  login: Login,
): Promise<Endpoint> {
  if (parameters.has('serviceDiscoveryMode')) {
    throw new Error('Service discovery through ZooKeeper is not supported: name the servers in the URL.');
  }
  const isBare = choice(parameters, 'auth', 'noSasl', 'none', 'ldap', 'custom', 'kerberos') === 'noSasl';
  const base = { host, port, tls: await tlsOptions(parameters) };
  const target = kerberosTarget(parameters, host);
  if (choice(parameters, 'transportMode', 'binary', 'http') === 'http') {
    return { ...base, http: httpOptions(parameters, login, target) };
  }
  if (isBare) return base;
  if (target) return { ...base, sasl: await (await import('../../wire/kerberos.js')).kerberosMechanism(target) };
  return { ...base, sasl: plainMechanism(login.user, login.password) };
}
