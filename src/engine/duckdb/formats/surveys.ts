// Surveys of text files, made once per version of a file.
import { type DataFile, FileFacts, mapLimited } from '../../../storage/formats/files.js';
import { mergeSurveys, type Survey, type SurveyPlan } from '../../../storage/formats/text/survey.js';
import { at } from '../../../types/errors.js';
import { LANES, planTasks, runTask } from './decode/pool.js';
import { TASKS } from './decode/tasks.js';

/** Below this, starting a worker takes far longer than the survey. */
const INLINE_BYTES = 256 << 10;

const surveys = new FileFacts<Survey>(200_000);

export async function surveyFiles(
  files: readonly DataFile[],
  plan: SurveyPlan,
  signal?: AbortSignal,
): Promise<Survey[]> {
  const variant = JSON.stringify(plan);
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
