// Scans of text. Files that a survey proves regular go straight to DuckDB's own readers; workers decode the rest.
// A file is surveyed once for each version of it.
import { createHash } from 'node:crypto';
import { type DataFile, FileFacts, mapLimited } from '../../../storage/formats/files.js';
import { mergeSurveys, type Survey } from '../../../storage/formats/text/survey.js';
import { at } from '../../../types/errors.js';
import type { FileScan, FormatIo, ReadRequest } from './contract.js';
import { LANES, planTasks, runTask } from './decode/pool.js';
import { decodeFiles } from './decode/scan.js';
import { type SurveyPlan, TASKS } from './decode/tasks.js';

/** Below this, starting a worker takes far longer than the survey. */
const INLINE_BYTES = 128 << 10;

const surveys = new FileFacts<Survey>(200_000);

async function surveyFiles(files: readonly DataFile[], plan: SurveyPlan, signal?: AbortSignal): Promise<Survey[]> {
  const variant = createHash('sha1').update(JSON.stringify(plan)).digest('base64');
  const known = files.map((file) => surveys.get(file, variant));
  const fresh = files.filter((_, i) => !known[i]);
  const inline = fresh.reduce((sum, file) => sum + file.size, 0) < INLINE_BYTES;
  const parts = new Map<DataFile, Survey[]>(fresh.map((file) => [file, []]));
  await mapLimited(planTasks(fresh), LANES, async (splits) => {
    const found = await (inline ? TASKS.survey({ plan, splits }) : runTask('survey', { plan, splits }, signal));
    for (const [i, { file }] of splits.entries()) parts.get(file)?.push(at(found, i));
  });
  return files.map((file, i) => known[i] ?? surveys.set(file, mergeSurveys(parts.get(file) ?? []), variant));
}

/** `nativeSql` scans regular files that agree on being gzipped, given the survey of them all. */
export async function readSurveyed(
  request: ReadRequest,
  plan: SurveyPlan,
  nativeSql: (request: ReadRequest, survey: Survey) => string,
  io: FormatIo,
): Promise<FileScan> {
  const found = await surveyFiles(request.files, plan, io.signal);
  const routeOf = ({ regular, oddColumns, gzip }: Survey): string =>
    !regular || oddColumns.some((column) => request.wanted.includes(column)) ? 'decode' : gzip ? 'gzip' : 'plain';
  const filesOf = (route: string): DataFile[] => request.files.filter((_, i) => routeOf(at(found, i)) === route);
  const scans = ['plain', 'gzip'].flatMap((route) => {
    const files = filesOf(route);
    const survey = mergeSurveys(found.filter((each) => routeOf(each) === route));
    return files.length ? nativeSql({ ...request, files }, survey) : [];
  });
  const files = filesOf('decode');
  const decoded = files.length ? await decodeFiles({ ...request, files }, io) : undefined;
  return { sql: [...scans, ...(decoded ? [decoded.sql] : [])].join(' UNION ALL '), release: decoded?.release };
}
