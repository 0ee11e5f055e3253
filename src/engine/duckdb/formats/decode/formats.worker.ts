import { parentPort } from 'node:worker_threads';
import { messageOf, SkepError } from '../../../../types/errors.js';
import { type Reply, TASKS, type TaskName } from './tasks.js';

async function answer(name: TaskName, input: never): Promise<Reply> {
  try {
    return { output: await TASKS[name](input) };
  } catch (error) {
    if (!(error instanceof SkepError)) return { errorClass: 'INTERNAL_ERROR', detail: messageOf(error) };
    return { errorClass: error.errorClass, detail: error.detail, message: error.message };
  }
}

parentPort?.on('message', async ({ name, input }: { name: TaskName; input: never }) => {
  parentPort?.postMessage(await answer(name, input));
});
