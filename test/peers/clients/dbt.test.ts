import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { useServer } from '../../support/listening.js';
import { lacks, mustRun, pythonBin } from '../../support/peers.js';
import { clientFile } from './fixture.js';

describe.skipIf(lacks('python'))('dbt-spark', () => {
  const server = useServer();

  test('builds a project twice, tests it and documents it', async () => {
    const bin = await pythonBin('dbt', ['dbt-spark[PyHive]==1.9.3', 'dbt-core<1.11']);
    const cwd = join(server.folder, 'project');
    cpSync(clientFile('dbt'), cwd, { recursive: true });
    const env = { ...process.env, SKEP_PORT: `${server.port}`, DO_NOT_TRACK: '1' };
    const dbt = (day, ...args) => mustRun(join(bin, 'dbt'), [...args, '--vars', `day: "${day}"`], { cwd, env });

    expect(await dbt('2024-06-01', 'build')).toContain('PASS=8 WARN=0 ERROR=0');
    expect(await dbt('2024-06-02', 'build')).toContain('PASS=8 WARN=0 ERROR=0');
    const client = await server.open({ configuration: { 'use:database': 'apiary' } });
    const rows = async (table) => (await client.rows(`SELECT * FROM ${table} ORDER BY ALL`)).join(' ');
    expect(await rows('totals')).toBe("north,6.5 o'clock, south,3.25");
    expect(await rows('appended')).toBe('1,2024-06-01 2,2024-06-01 3,2024-06-02 4,2024-06-02');
    expect(await rows('daily')).toBe('2,2024-06-01 2,2024-06-02');

    await expect(dbt('2024-06-02', 'show', '--inline', 'select * from nowhere')).rejects.toThrow(
      'TABLE_OR_VIEW_NOT_FOUND',
    );

    await dbt('2024-06-02', 'docs', 'generate');
    const { nodes } = JSON.parse(readFileSync(join(cwd, 'target', 'catalog.json'), 'utf8'));
    expect(Object.keys(nodes['model.apiary.totals'].columns)).toEqual(['hive', 'kilos']);
    expect(nodes['model.apiary.so_far'].metadata.type).toBe('view');
  });
});
