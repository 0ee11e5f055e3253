import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { allowedHosts, bindHost } from '../config/settings/server.js';
import type { Settings } from '../config/settings.js';

function isKnownHost(host: string, settings: Settings): boolean {
  const name = host.replace(/:\d+$/, '').replace(/^\[(.*)\]$/, '$1');
  // A page can point a name that it controls at this machine (DNS rebinding), but not an address.
  if (isIP(name)) return true;
  const known = ['localhost', hostname(), settings.get(bindHost), ...settings.get(allowedHosts)];
  return known.some((each) => each === '*' || each.toLowerCase() === name);
}

/** Why a request may have come from someone else's web page; undefined when it cannot have. */
export function foreignRequestReason(headers: IncomingHttpHeaders, settings: Settings): string | undefined {
  const host = headers.host?.toLowerCase() ?? '';
  if (!isKnownHost(host, settings)) return `The Host header names another server. Add the name to ${allowedHosts.key}.`;
  const origin = headers.origin?.toLowerCase();
  if (origin === undefined || origin === `http://${host}` || origin === `https://${host}`) return undefined;
  return 'Requests from web pages of other origins are refused.';
}
