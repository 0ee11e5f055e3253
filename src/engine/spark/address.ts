// What `spark.remote` says: `sc://host:port/;name=value;…`.
import { sparkRemote } from '../../config/settings/cluster.js';
import type { Settings } from '../../config/settings.js';

export interface ClusterAddress {
  /** `host:port`, which is all that messages may show of it. */
  readonly label: string;
  readonly tls: boolean;
  /** Stands for every user when it is given. */
  readonly userId?: string;
  readonly userAgent: string;
  readonly headers: ReadonlyMap<string, string>;
}

const DEFAULT_PORT = 15002;
/** The parameters that are for the client. As in Spark's own clients, any other is sent as a header. */
const OWN_PARAMETERS = /^(use_ssl|token|user_id|user_agent|session_id|grpc_.*)$/;

export function clusterAddress(settings: Settings): ClusterAddress {
  const [target = '', ...pairs] = settings.get(sparkRemote).slice('sc://'.length).split(';');
  const parameters = new Map(
    pairs.filter(Boolean).map((pair) => {
      const split = pair.indexOf('=');
      return [pair.slice(0, split).toLowerCase(), decodeURIComponent(pair.slice(split + 1))];
    }),
  );
  const authority = target.replace(/\/$/, '');
  const label = /:\d+$/.test(authority) ? authority : `${authority}:${DEFAULT_PORT}`;
  const token = parameters.get('token') ?? process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN;
  const headers = new Map([...parameters].filter(([name]) => !OWN_PARAMETERS.test(name)));
  if (token) headers.set('authorization', `Bearer ${token}`);
  const isLoopback = /^(localhost|127(\.\d+){3}|\[::1\]):/i.test(label);
  return {
    label,
    // A token never crosses a network in the clear.
    tls: parameters.get('use_ssl')?.toLowerCase() === 'true' || (Boolean(token) && !isLoopback),
    userId: parameters.get('user_id'),
    userAgent: parameters.get('user_agent') ?? 'skep',
    headers,
  };
}
