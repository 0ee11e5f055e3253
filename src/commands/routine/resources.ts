// ADD and LIST of files, jars and archives.
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import type { Resource } from '../../sql/ast/statement.js';
import { fileUri, localPath, toLocation } from '../../storage/locations.js';
import type { Result } from '../../types/batch.js';
import { SkepError, UnsupportedError } from '../../types/errors.js';
import { checkAdmin, checkPath } from '../access.js';
import { emptyResult, textResult } from '../result.js';
import type { Session, StatementContext } from '../session.js';

/** Jars are only remembered: scripts add them by habit, and what they hold is refused when it is used. */
const jars = new WeakMap<Session, ReadonlySet<string>>();

/** The absolute path of a file of code that the user may run. */
export async function codePath(uri: string, context: StatementContext): Promise<string> {
  checkAdmin(context, 'add code to a session');
  const path = localPath(toLocation(uri), context.session.settings);
  await checkPath(context, path, 'read');
  if (await stat(path).catch(() => undefined)) return path;
  throw new SkepError('PATH_NOT_FOUND', `There is no file ${path} on the server.`);
}

export async function addResources(
  kind: Resource['kind'],
  uris: readonly string[],
  context: StatementContext,
): Promise<Result> {
  const { session } = context;
  if (kind === 'archive') throw new UnsupportedError('ADD ARCHIVE', 'Unpack it, and use ADD FILE.');
  if (kind === 'jar') jars.set(session, new Set([...(jars.get(session) ?? []), ...uris]));
  else {
    const paths = await Promise.all(uris.map((uri) => codePath(uri, context)));
    for (const path of paths) session.files.set(basename(path), path);
  }
  return emptyResult();
}

export function listResources(
  kind: Resource['kind'],
  wanted: readonly string[],
  { session }: StatementContext,
): Result {
  const added = { file: [...session.files.values()].map(fileUri), jar: [...(jars.get(session) ?? [])], archive: [] }[
    kind
  ];
  const listed = added.filter((uri) => wanted.length === 0 || wanted.some((path) => basename(path) === basename(uri)));
  return textResult(
    ['Results'],
    listed.map((uri) => [uri]),
  );
}
