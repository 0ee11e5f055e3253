// A scan of files that DuckDB cannot read: workers decode them into spools, and the query reads those.
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { mapLimited } from '../../../../storage/formats/files.js';
import type { FileScan, FormatIo, ReadRequest } from '../contract.js';
import { noRowsSql, pathsSql, selectSql } from '../sql.js';
import { jobOf } from './job.js';
import { LANES, planTasks, runTask } from './pool.js';

export async function decodeFiles(request: ReadRequest, io: FormatIo): Promise<FileScan> {
  const tasks = planTasks(request.files);
  if (!tasks.length) return { sql: noRowsSql(request) };
  await mkdir(io.tempDir, { recursive: true });
  const folder = await mkdtemp(join(io.tempDir, 'decoded-'));
  const release = (): Promise<void> => rm(folder, { recursive: true, force: true });
  const job = jobOf(request, io);
  try {
    const spools = await mapLimited(tasks, LANES, async (splits, index) => {
      const path = join(folder, `${index}.parquet`);
      await runTask('decode', { job, splits, path }, io.signal);
      return { path };
    });
    const select = selectSql(request, (position) => `c${request.wanted.indexOf(position)}`, 'source');
    return { sql: `${select} FROM read_parquet(${pathsSql(spools)}, hive_partitioning = false)`, release };
  } catch (error) {
    await release();
    throw error;
  }
}
