import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { beeline, lacks } from '../support/peers.js';
import { startSkep } from '../support/server.js';

test.skipIf(lacks('java', 'python'))("Hive's beeline loads, reads and caches a table", async () => {
  const server = await startSkep();
  onTestFinished(() => server.stop());
  const keys = Array.from({ length: 500 }, (_, i) => (i * 37) % 499);
  writeFileSync(join(server.dataDir, 'kv1.txt'), keys.map((key) => `${key}\x01val_${key}\n`).join(''));
  const script = join(server.dataDir, 'walk.sql');
  writeFileSync(
    script,
    `!connect ${server.url} tester ""
CREATE TABLE IF NOT EXISTS src (key INT, value STRING);
LOAD DATA LOCAL INPATH 'kv1.txt' INTO TABLE src;
FROM src SELECT key, value;
SET spark.sql.shuffle.partitions=10;
CACHE TABLE src;
SELECT COUNT(1) FROM src;
UNCACHE TABLE src;
`,
  );

  const { code, stdout, stderr } = await beeline(['--outputformat=csv2', '-f', script]);
  expect([code, stderr.match(/^Error.*/gm)]).toEqual([0, null]);
  const lines = stdout.split(/\r?\n/);
  expect(lines.filter((line) => /^\d+,val_/.test(line))).toEqual(keys.map((key) => `${key},val_${key}`));
  expect(lines).toContain('spark.sql.shuffle.partitions,10');
  expect(stdout).toMatch(/count\(1\)\r?\n500\r?\n/);
});
