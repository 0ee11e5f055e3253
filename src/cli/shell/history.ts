import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { redactorFor } from '../../service/secrets.js';
import { tokenize } from '../../sql/lexer.js';

export const HISTORY_SIZE = 1000;

/** The same statements on one line, which is all that the line editor recalls. */
function oneLine(text: string): string {
  if (!text.includes('\n')) return text;
  let end: number | undefined;
  const parts = tokenize(text).map((token) => {
    const gap = text.slice(end ?? token.start, token.start);
    end = token.end;
    const takesEscapes = token.kind === 'string' && !/^r|\\\n/i.test(token.text);
    return (gap.includes('\n') ? ' ' : gap) + (takesEscapes ? token.text.replaceAll('\n', '\\n') : token.text);
  });
  return parts.join('').trim();
}

/** What was typed, in this shell and earlier ones. A file that cannot be read or written costs only the history. */
export class History {
  /** Newest first. */
  readonly entries: string[] = [];
  readonly #path: string;

  constructor(path: string) {
    this.#path = path;
    try {
      mkdirSync(dirname(path), { recursive: true });
      const lines = readFileSync(path, 'utf8').split('\n').filter(Boolean);
      const kept = lines.slice(-HISTORY_SIZE);
      this.entries.push(...kept.toReversed());
      if (lines.length > 2 * HISTORY_SIZE) writeFileSync(path, `${kept.join('\n')}\n`);
    } catch {}
  }

  /** An entry that seems to hold a secret can be recalled, but is not written down. */
  add(text: string): void {
    const entry = oneLine(text.trim());
    if (entry === '' || entry.includes('\n') || entry === this.entries[0]) return;
    this.entries.unshift(entry);
    this.entries.length = Math.min(this.entries.length, HISTORY_SIZE);
    if (/^!\w+\s+\S*jdbc:(\S+\s+\S+\s+\S|.*password=)/i.test(entry) || redactorFor(entry)(entry) !== entry) return;
    try {
      appendFileSync(this.#path, `${entry}\n`, { mode: 0o600 });
    } catch {}
  }
}
