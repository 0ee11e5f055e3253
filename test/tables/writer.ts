// A process that runs statements on a data folder, and prints the outcome of each as a line of JSON.
import { rmSync, writeFileSync, writeSync } from 'node:fs';
import { execute } from '../../src/commands/execute.js';
import { Runtime } from '../../src/commands/runtime.js';
import { Session } from '../../src/commands/session.js';
import { Settings } from '../../src/config/settings.js';
import { cellsOf } from '../../src/types/batches.js';

const { dataDir, statements, dieAt = 0 } = JSON.parse(process.argv[2]);
const runtime = await Runtime.open({ settings: new Settings(), dataDir });
const session = new Session(runtime, 'writer');
const filler = `${dataDir}/filler`;
let checkpoints = 0;
let fullAt = 0;
runtime.journal.checkpoint = () => {
  if (++checkpoints === dieAt) process.kill(process.pid, 'SIGKILL');
  if (checkpoints !== fullAt) return;
  try {
    writeFileSync(filler, Buffer.alloc(8 << 20));
  } catch {
    // It has taken all the room there was.
  }
};
// A statement may come with the step of its commit at which to fill the disk.
for (const [sql, step = 0] of statements.map((each) => [each].flat())) {
  fullAt = checkpoints + step;
  const outcome = await execute(sql, { session, signal: new AbortController().signal, log() {} }).then(
    async ({ stream }) => {
      const batch = await stream.next();
      await stream.close();
      return { rows: batch ? cellsOf(batch).join('; ') : '' };
    },
    (error) => ({ error: error.message }),
  );
  rmSync(filler, { force: true });
  writeSync(1, `${JSON.stringify(outcome)}\n`);
}
await runtime.close();
