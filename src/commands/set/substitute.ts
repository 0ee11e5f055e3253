import { homedir, tmpdir } from 'node:os';
import { isSecret } from '../../config/secrets.js';
import { variableSubstitution } from '../../config/settings/language.js';
import { SkepError } from '../../types/errors.js';
import { checkAdmin } from '../access.js';
import { checkSize } from '../parse.js';
import type { StatementContext } from '../session.js';
import { settingKey, settingText } from './values.js';

const REFERENCE = /\$\{([^\s${}]+)\}/g;

/** The few of Java's system properties that mean something here. */
const systemProperty = (name: string): string | undefined =>
  new Map([
    ['user.name', process.env.USER],
    ['user.home', homedir()],
    ['user.dir', process.cwd()],
    ['java.io.tmpdir', tmpdir()],
  ]).get(name);

function lookUp(name: string, context: StatementContext): string | undefined {
  const [, space, member = ''] = /^(env|system):(.*)/.exec(name) ?? [];
  if (space) {
    checkAdmin(context, "read the server's environment");
    return space === 'system' ? systemProperty(member) : new Map(Object.entries(process.env)).get(member);
  }
  const { settings, runtime } = context.session;
  const key = settingKey(name);
  const value = settingText(settings, key);
  // A session may use a password that it set itself, but not one of the server's.
  if (value !== undefined && value === runtime.settings.text(key) && isSecret(key, value)) {
    throw new SkepError('INSUFFICIENT_PERMISSIONS', `"${key}" is a secret, and cannot be put into a statement.`, {
      sqlState: '42501',
    });
  }
  return value;
}

/** Replaces `${name}` anywhere in the text, even in strings. As in Spark, a setting that is not set gives nothing. */
export function substitute(sql: string, context: StatementContext): string {
  checkSize(sql.length, context);
  if (!sql.includes('${') || !context.session.settings.get(variableSubstitution)) return sql;
  let size = sql.length;
  const expand = (text: string, active: readonly string[]): string =>
    text.replace(REFERENCE, (whole, name: string) => {
      if (active.includes(name)) throw new SkepError('INVALID_CONF_VALUE', `The value of "${name}" refers to itself.`);
      const value = lookUp(name, context);
      if (value === undefined && /^(env|system):/.test(name)) return whole;
      if (value === undefined) context.log(`WARN The variable ${name} is not set, so it is replaced by nothing.`);
      size += value?.length ?? 0;
      checkSize(size, context);
      return expand(value ?? '', [...active, name]);
    });
  return expand(sql, []);
}
