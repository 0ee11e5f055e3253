// Where lines come from, and how they add up to statements.
import { readFile } from 'node:fs/promises';
import { tokenize } from '../../sql/lexer.js';
import { splitScript, splitStatements } from '../../sql/split.js';
import { codeOf, messageOf } from '../../types/errors.js';

/** Ctrl-C at a prompt. */
export class Interrupted extends Error {}

/** A terminal, a file, a pipe or the text of `-e`. */
export interface Input {
  /** The answer to a question of `!connect`; undefined if there is none. */
  answer(question: string, hidden: boolean): Promise<string | undefined>;
}

function encodingOf(start: Uint8Array): string {
  if (start[0] === 0xff && start[1] === 0xfe) return 'utf-16le';
  return start[0] === 0xfe && start[1] === 0xff ? 'utf-16be' : 'utf-8';
}

/** Bytes that are not text are refused, since a replacement character would end up in someone's data. */
async function* linesOf(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  name: string,
): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  const decode = (chunk?: Uint8Array): string => {
    try {
      return decoder?.decode(chunk, { stream: chunk !== undefined }) ?? '';
    } catch {
      throw new Error(`${name} is neither UTF-8 nor UTF-16 with a byte order mark. Convert it with iconv.`);
    }
  };
  let partial = '';
  for await (const chunk of chunks) {
    decoder ??= new TextDecoder(encodingOf(chunk), { fatal: true });
    for (const [index, piece] of decode(chunk).split('\n').entries()) {
      if (index > 0) yield partial.replace(/\r$/, '');
      partial = index > 0 ? piece : partial + piece;
    }
  }
  partial += decode();
  if (partial) yield partial;
}

export class Script implements Input {
  /** For errors; undefined where the line number would not help. */
  readonly name: string | undefined;
  readonly #lines: AsyncIterator<string>;
  #held: string | undefined;
  #lastAnswer: string | undefined;
  lineNumber = 0;

  private constructor(lines: AsyncIterator<string>, name?: string) {
    this.#lines = lines;
    this.name = name;
  }

  static ofText(text: string): Script {
    return new Script(linesOf([Buffer.from(text)], 'The text'));
  }

  static ofStandardInput(): Script {
    return new Script(linesOf(process.stdin, 'Standard input'));
  }

  static async ofFile(path: string): Promise<Script> {
    if (path === '-') return Script.ofStandardInput();
    const bytes = await readFile(path).catch((error: unknown) => {
      throw new Error(`Cannot read ${path}: ${codeOf(error) === 'ENOENT' ? 'no such file' : messageOf(error)}.`);
    });
    return new Script(linesOf([bytes], path), path);
  }

  async line(): Promise<string | undefined> {
    const line = await this.#peek();
    this.#held = undefined;
    this.lineNumber++;
    return line;
  }

  /** As in Hive's beeline, the lines after `!connect` may be its answers; but a statement is never taken for one. */
  async answer(_question: string, hidden: boolean): Promise<string | undefined> {
    const line = await this.#peek();
    const fits = hidden ? line === '' || Boolean(this.#lastAnswer) : /^(\w[\w.@/\\-]*)?$/.test(line ?? ' ');
    this.#lastAnswer = fits && !hidden ? line : undefined;
    return fits ? this.line() : undefined;
  }

  async #peek(): Promise<string | undefined> {
    this.#held ??= (await this.#lines.next()).value;
    return this.#held;
  }
}

/** Collects lines until they end a statement. */
export class StatementBuffer {
  /** Ends no statement, and stops outside any quote or comment, so it need not be scanned again. */
  #settled = '';
  #open = '';

  get text(): string {
    return this.#settled + this.#open;
  }

  get isEmpty(): boolean {
    return this.text === '';
  }

  /** Returns the statements that the line completes. */
  add(line: string): string[] {
    this.#open += `${line}\n`;
    // A backslash carries a comment over to the next line.
    if (line.endsWith('\\')) return [];
    const tokens = tokenize(this.#open);
    if (this.#settled === '' || tokens.some(({ key }) => key === ';')) {
      const { statements, rest } = splitScript(this.text);
      [this.#settled, this.#open] = ['', rest];
      if (statements.length > 0 || rest === '') return statements;
    }
    if (tokens.at(-2)?.kind !== 'unclosed') [this.#settled, this.#open] = [this.text, ''];
    return [];
  }

  /** Empties it, and returns the statement that had no semicolon. */
  flush(): string[] {
    const statements = splitStatements(this.text);
    this.#settled = this.#open = '';
    return statements;
  }
}
