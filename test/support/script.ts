import { expect, test } from 'vitest';
import { useSkep } from './sql.js';

/**
 * Tests that are scripts, sharing one session. A step is a statement that must succeed, or a statement and the text of
 * its result (`!ERROR_CLASS` for a failure).
 */
export function scripts(cases, skep = useSkep()) {
  for (const [title, steps] of Object.entries(cases)) {
    test(title, async () => {
      for (const step of steps) {
        const [sql, expected] = typeof step === 'string' ? [step] : step;
        if (expected === undefined) await skep.run(sql);
        else if (/^![A-Z_]{3}/.test(expected))
          await expect(skep.run(sql), sql).rejects.toThrow(`[${expected.slice(1)}`);
        else expect(await skep.text(sql), sql).toBe(expected);
      }
    });
  }
  return skep;
}
