import { execute } from '../commands/execute.js';
import type { Session, StatementContext } from '../commands/session.js';
import { applySetting } from '../commands/set/values.js';
import { SkepError } from '../types/errors.js';
import { quoteParts } from '../types/type-names.js';

/** Applies what a client sends as it connects: settings, variables and the database. */
export async function configureSession(session: Session, configuration: ReadonlyMap<string, string>): Promise<void> {
  const { log } = session.runtime;
  const ctx: StatementContext = { session, signal: new AbortController().signal, log: (line) => log.info(line) };
  for (const [name, value] of configuration) {
    if (name.startsWith('use:') || name === 'hive.server2.proxy.user') continue;
    try {
      applySetting(ctx, name.replace(/^set:/, ''), value);
    } catch (error) {
      // Drivers pass on whatever their URL holds, so a key that a session cannot change must not fail the connection.
      if (!(error instanceof SkepError && error.errorClass === 'CANNOT_MODIFY_STATIC_CONFIG')) throw error;
      log.info({ key: name }, "Ignored a client's value for a server-wide setting");
    }
  }
  const database = configuration.get('use:database')?.replaceAll('`', '');
  if (!database || database === session.database) return;
  const { stream } = await execute(`USE ${quoteParts(database.split('.'))}`, ctx);
  await stream.close();
}
