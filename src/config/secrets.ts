import { DECLARED_SETTINGS } from './settings/index.js';

export const REDACTED = '*********(redacted)';

const SECRET_WORDS = /secret|password|passwd|bindpw|token|credential|access[._]?key|account\.key/i;

/** Whether a setting or a property is never shown. A URL may carry a password whatever its key. */
export function isSecret(key: string, value = ''): boolean {
  const declared = DECLARED_SETTINGS.get(key);
  const hasPassword = /[;?&](?:password|token|secret)=|:\/\/[^/@:]*:[^/@]*@/i.test(value);
  return hasPassword || (declared ? declared.secret === true : SECRET_WORDS.test(key));
}

export const redacted = (key: string, value: string): string => (isSecret(key, value) ? REDACTED : value);
