// URIs as java.net.URI reads them: RFC 2396, with nothing repaired or normalized.
import { isIPv6 } from 'node:net';

export interface Uri {
  readonly scheme?: string;
  readonly authority?: string;
  readonly userInfo?: string;
  readonly host?: string;
  readonly path?: string;
  readonly query?: string;
  readonly fragment?: string;
}

const PARTS = /^(?:([^:/?#]*):)?(\/\/[^/?#]*)?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s;

/** What no part may hold. Beyond ASCII, only controls and spaces are barred. */
const ILLEGAL = /[\p{Cc}\p{Z}"<>\\^`{|}]|%(?![\da-fA-F]{2})|#.*#/u;

const LABEL = /^[a-z\d](?:[a-z\d-]*[a-z\d])?$/i;

function isHost(host: string): boolean {
  if (host.startsWith('[')) return isIPv6(host.slice(1, -1));
  if (/^\d+(\.\d+){3}$/.test(host)) return host.split('.').every((byte) => Number(byte) < 256);
  const labels = host.replace(/\.$/, '').split('.');
  return labels.every((label) => LABEL.test(label)) && (labels.length === 1 || /^[a-z]/i.test(labels.at(-1) ?? ''));
}

/** An authority that is no host and port is still one, but has no parts. */
function serverOf(authority: string): Pick<Uri, 'userInfo' | 'host'> | undefined {
  const [, userInfo, host, port] = /^(?:([^@[\]]*)@)?(\[.*\]|[^:@]*)(?::(\d*))?$/.exec(authority) ?? [];
  if (host !== undefined && isHost(host) && Number(port ?? 0) < 2 ** 31) return { userInfo, host };
  return /[[\]]/.test(authority) ? undefined : {};
}

/** Undefined for text that is no URI. */
export function parseUri(text: string): Uri | undefined {
  const [, scheme, slashes, path = '', query, fragment] = PARTS.exec(text) ?? [];
  if (ILLEGAL.test(text) || (scheme !== undefined && !/^[a-z][a-z\d+.-]*$/i.test(scheme))) return undefined;
  if (scheme !== undefined && slashes === undefined && !path.startsWith('/'))
    return path === '' && query === undefined ? undefined : { scheme, fragment };
  const authority = slashes?.slice(2) || undefined;
  const server = authority === undefined ? {} : serverOf(authority);
  const endsAtSlashes = slashes === '//' && path === '' && query === undefined && fragment === undefined;
  return !server || endsAtSlashes || /[[\]]/.test(path)
    ? undefined
    : { scheme, authority, ...server, path, query, fragment };
}
