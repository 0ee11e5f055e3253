// A process that runs statements on a data folder, and prints the outcome of each as a line of JSON.
import { writeSync } from 'node:fs';
import { execute } from '../../src/commands/execute.js';
import { Runtime } from '../../src/commands/runtime.js';
import { Session } from '../../src/commands/session.js';
import { Settings } from '../../src/config/settings.js';
import { cellsOf } from '../../src/types/batches.js';

const { dataDir, statements, dieAt = 0 } = JSON.parse(process.argv[2]);
const runtime = await Runtime.open({ settings: new Settings(), dataDir });
const session = new Session(runtime, 'writer');
let checkpoints = 0;
runtime.journal.checkpoint = () => {
  if (++checkpoints === dieAt) process.kill(process.pid, 'SIGKILL');
};
for (const sql of statements) {
  const outcome = await execute(sql, { session, signal: new AbortController().signal, log() {} }).then(
    async ({ stream }) => {
      const batch = await stream.next();
      await stream.close();
      return { rows: batch ? cellsOf(batch).join('; ') : '' };
    },
    (error) => ({ error: error.message }),
  );
  writeSync(1, `${JSON.stringify(outcome)}\n`);
}
await runtime.close();
