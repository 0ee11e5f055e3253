import { resolve } from 'node:path';
import { describeModule, parseSerdeName } from '../engine/duckdb/stages/modules.js';
import { SkepError } from '../types/errors.js';
import { checkAdmin } from './access.js';
import type { StatementContext } from './session.js';

/** A SerDe's name as a table may keep it. That of a JavaScript module is checked, and its path made absolute. */
export async function checkedSerde(serde: string, ctx: StatementContext): Promise<string> {
  const parts = parseSerdeName(serde);
  if (!parts) return serde;
  checkAdmin(ctx, 'give a table a SerDe written in JavaScript');
  const { session, signal } = ctx;
  const module = session.files.get(parts.module) ?? resolve(parts.module);
  const exports = await describeModule(module, { settings: session.settings, signal });
  if (exports.some(({ name, kind }) => name === parts.export && kind === 'serde')) return `${module}#${parts.export}`;
  throw new SkepError(
    'CANNOT_LOAD_FUNCTION_CLASS',
    `${module} has no export named ${parts.export} with a \`deserialize\` method. Name one as 'file.mjs#export'.`,
  );
}
