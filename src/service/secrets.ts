import { REDACTED } from '../config/secrets.js';

const SECRET_WORD = /secret|passw(?:or)?d|bindpw|token|credential|access[._]?key|account\.key/gi;
/** What follows such a word when it names an option: `password 'x'`, `'a.secret' = "x"`. */
const QUOTED_VALUE = /[\w.-]{0,200}['"`]?\s{0,20}=?\s{0,20}(?:'((?:[^'\\]|\\.){1,4096})|"((?:[^"\\]|\\.){1,4096}))/y;
/** The rest of a SET statement, or a parameter of a URL. */
const SET_VALUE = /[\w.-]{0,200}`?\s{0,20}=\s{0,20}(.{1,4096})/y;
const URL_VALUE = /=([^\s'";&]{1,4096})/y;
const URL_PASSWORD = /:\/\/[^\s/@:]{0,200}:([^\s/@]{1,200})@/g;
const MAX_SECRETS = 100;

export type Redactor = (text: string) => string;

/** Finds what look like secrets in a statement, and returns a function that masks them in any text about it. */
export function redactorFor(statement: string): Redactor {
  const secrets = new Set<string>();
  for (const word of statement.matchAll(SECRET_WORD)) {
    const isSet = /\bset\s+\S*$/i.test(statement.slice(Math.max(0, word.index - 200), word.index));
    for (const pattern of isSet ? [SET_VALUE, URL_VALUE] : [URL_VALUE, QUOTED_VALUE]) {
      pattern.lastIndex = word.index + word[0].length;
      const [, single, double] = pattern.exec(statement) ?? [];
      const secret = (single ?? double)?.replace(/^['"`]|['"`]?[\s;]{0,20}$/g, '');
      if (secret) secrets.add(secret);
    }
    if (secrets.size >= MAX_SECRETS) break;
  }
  for (const [, password = ''] of statement.matchAll(URL_PASSWORD))
    if (secrets.size < MAX_SECRETS) secrets.add(password);
  // A very short value would mask letters all over the text.
  const masked = [...secrets].filter((secret) => secret.length > 2).sort((a, b) => b.length - a.length);
  return (text) => masked.reduce((rest, secret) => rest.replaceAll(secret, REDACTED), text);
}
