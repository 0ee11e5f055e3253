import { pathToFileURL } from 'node:url';
import { customAuthenticator } from '../../config/settings/server.js';
import type { Settings } from '../../config/settings.js';
import { messageOf } from '../../types/errors.js';
import type { PasswordCheck } from './check.js';

/** Only `true` lets a user in, so a module that forgets to return refuses everyone. */
export async function customCheck(settings: Settings): Promise<PasswordCheck> {
  const path = settings.get(customAuthenticator);
  if (!path) throw new Error(`CUSTOM authentication needs a JavaScript module in ${customAuthenticator.key}.`);
  const loaded = await import(pathToFileURL(path).href).catch((cause: unknown) => {
    throw new Error(`Cannot load the JavaScript module ${path} (${customAuthenticator.key}): ${messageOf(cause)}`);
  });
  const authenticate: unknown = loaded.authenticate ?? loaded.default?.authenticate ?? loaded.default;
  if (typeof authenticate !== 'function') throw new Error(`${path} must export authenticate(user, password).`);
  return async (user, password) => ((await authenticate(user, password)) === true ? user : undefined);
}
