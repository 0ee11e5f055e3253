// `skep.engine=auto`: a statement starts on the embedded engine, and moves to the cluster if it turns out to be too
// large or to need Spark. Both show before it reads a row, and a write that stops has changed nothing.
import { engineChoice, metastoreUris } from '../../config/settings/cluster.js';
import { ClusterUnavailableError } from '../../engine/spark/failures.js';
import type { Statement } from '../../sql/ast/statement.js';
import { toLocation } from '../../storage/locations.js';
import type { Result } from '../../types/batch.js';
import { cellsOf } from '../../types/batches.js';
import { SkepError } from '../../types/errors.js';
import { analyzeQuery, resolveRelation } from '../analysis.js';
import { preparePlan } from '../query.js';
import { textResult } from '../result.js';
import type { Runtime } from '../runtime.js';
import type { StatementContext } from '../session.js';
import { folderOf } from '../table/layout.js';
import { queriesOf, targetsOf } from './effects.js';
import { forward } from './forward.js';
import { Link } from './link.js';
import { ifFatal } from './mirror.js';
import { type Reason, reasonOfError, reasonOfSession, reasonOfUnparsed, Scale } from './reasons.js';
import type { Request, Runner } from './request.js';

/** Settings are Skep's to keep. A script cannot start over elsewhere once a part of it has run. */
const ALWAYS_EMBEDDED: readonly Statement['kind'][] = ['set', 'listSettings', 'reset', 'setTimeZone', 'script'];
/** Spark cannot do these to plain files, however large. */
const NEVER_TOO_LARGE: readonly Statement['kind'][] = ['update', 'delete', 'merge'];
/** Spark refuses with these before it runs anything: the statement needs something that only Skep has. */
const BEYOND_SPARK =
  /^(EMBEDDED_ONLY|PARSE_SYNTAX_ERROR|UNRESOLVED_ROUTINE|UNSUPPORTED_FEATURE\.TABLE_OPERATION|UNSUPPORTED_OVERWRITE)/;

const sharing = new WeakSet<Runtime>();

const notShared = (why: string): SkepError =>
  new SkepError(
    'METASTORE_NOT_SHARED',
    `${engineChoice.key}=auto needs a Hive metastore that the cluster uses too, and ${why}.`,
  );

/** Otherwise one name could mean two tables. */
async function checkShared(context: StatementContext): Promise<void> {
  const { runtime } = context.session;
  if (sharing.has(runtime)) return;
  const sql = 'DESCRIBE DATABASE spark_catalog.default';
  const rows = await Link.of(context.session).use({ isAnywhere: true }, context, (mirror) => mirror.rows(sql, context));
  const theirs = toLocation(String(rows.find(([label]) => label === 'Location')?.[1]));
  const ours = (await runtime.catalog.getDatabase('default'))?.location;
  if (theirs !== ours) throw notShared(`the cluster's default database is at ${theirs}, not at ${ours}`);
  sharing.add(runtime);
}

/** Says where a statement runs and why: in both logs, and on top of a plan. */
async function announced(
  engine: 'embedded' | 'spark',
  reason: string,
  request: Request,
  context: StatementContext,
  run: () => Promise<Result>,
): Promise<Result> {
  const line = `${engine}, because ${reason}`;
  context.log(`INFO Engine: ${line}.`);
  context.session.runtime.log.info({ user: context.session.user, engine, reason }, 'Engine chosen');
  if (engine === 'spark') context.describe?.(engine, () => `Engine: ${line}.`);
  const result = await run();
  if (request.statement?.kind !== 'explain') return result;
  const batch = await result.stream.next().finally(() => result.stream.close());
  return textResult(['plan'], [[`== Engine ==\n${line}\n\n${batch ? cellsOf(batch).join('\n') : ''}`]]);
}

async function runOnCluster(
  request: Request,
  reason: Reason,
  context: StatementContext,
  embedded: Runner,
): Promise<Result> {
  const { statement } = request;
  try {
    await checkShared(context);
    return await announced('spark', reason.text, request, context, () => forward(request, context));
  } catch (error) {
    if (reason.doubt && error instanceof ClusterUnavailableError && error.sqlState === '08001') throw reason.doubt;
    if (!statement || !reason.isSize || !(error instanceof SkepError) || !BEYOND_SPARK.test(error.errorClass))
      throw error;
    return announced('embedded', `Spark cannot run it (${error.errorClass})`, request, context, () =>
      embedded(statement, context),
    );
  }
}

/** Goes as far as a run would before reading, for EXPLAIN. */
async function rehearse(statement: Statement, context: StatementContext): Promise<void> {
  for (const name of targetsOf(statement)) {
    const target = await resolveRelation(name, context);
    if (target && 'format' in target) folderOf(target, context);
  }
  for (const query of queriesOf(statement))
    await (await preparePlan(await analyzeQuery(query, context), context, { dryRun: true })).release();
}

/** The cluster may hold cached rows too. */
async function uncacheOnCluster(request: Request, context: StatementContext): Promise<void> {
  const isUncaching = request.statement?.kind === 'uncacheTable' || request.statement?.kind === 'clearCache';
  if (isUncaching && Link.of(context.session).mirror) await forward(request, context).catch(ifFatal(context));
}

export async function runWhereItFits(request: Request, context: StatementContext, embedded: Runner): Promise<Result> {
  const { statement, failure } = request;
  if (statement && ALWAYS_EMBEDDED.includes(statement.kind)) return embedded(statement, context);
  if (context.session.settings.get(metastoreUris).length === 0) throw notShared(`${metastoreUris.key} is not set`);
  if (!statement) {
    const reason = reasonOfUnparsed(failure, context);
    if (!reason) throw failure;
    return runOnCluster(request, reason, context, embedded);
  }
  const subject = statement.kind === 'explain' ? statement.statement : statement;
  const known = reasonOfSession(request, subject, context);
  if (known) return runOnCluster(request, known, context, embedded);

  const scale = new Scale(context);
  const weighing = NEVER_TOO_LARGE.includes(subject.kind) ? context : { ...context, weigh: scale.weigh };
  let result: Result | undefined;
  try {
    if (statement.kind === 'explain') await rehearse(subject, weighing);
    else result = await embedded(statement, weighing);
  } catch (error) {
    context.signal.throwIfAborted();
    const reason = reasonOfError(error, scale);
    if (reason) return runOnCluster(request, reason, context, embedded);
    if (statement.kind !== 'explain') throw error;
  }
  await uncacheOnCluster(request, context);
  if (result && queriesOf(subject).length === 0) return result;
  return announced('embedded', scale.verdict, request, context, async () => result ?? embedded(statement, context));
}
