// The survey of Hive text and CSV. DuckDB drops blank lines, refuses bad UTF-8, rounds `1.7` to an integer and
// accepts `1_000`.
import { isUtf8 } from 'node:buffer';
import type { Split } from '../files.js';
import { misplacedColumn } from './header.js';
import { openText } from './lines.js';
import { bytesPattern, IRREGULAR, MAX_LINE, MAX_PATTERN, matchEnd, SHAPES, type Shape, type Survey } from './survey.js';

export interface DelimitedPlan {
  readonly delimiter: string;
  /** Characters, such as an escape, that may appear only in `nullText`. */
  readonly special: string;
  readonly nullText: string;
  readonly header: number;
  readonly shapes: readonly Shape[];
  /** Absent for Hive text. CSV has quotes and comments, and drops blank lines. `doubles` is for `""` within quotes. */
  readonly csv?: {
    readonly quote: string;
    readonly comment: string;
    readonly doubles: boolean;
    readonly names: readonly string[];
  };
}

/** A whole field. An empty one fits any shape: it reads as NULL. */
function fieldPattern(shape: Shape, { delimiter, special, nullText, csv }: DelimitedPlan): string {
  const marks = String.raw`\0\r\n${bytesPattern(special)}`;
  const quote = bytesPattern(csv?.quote ?? '');
  const clashes =
    /[\deETZ.:-]/.test(delimiter + special) || (/^(time|iso)/.test(shape) && / /.test(delimiter + special));
  const bare = shape === 'any' ? `[^${marks}${bytesPattern(delimiter)}]+` : clashes ? '' : SHAPES[shape];
  const inner =
    shape !== 'any'
      ? bare
      : csv?.doubles
        ? `(?:[^${marks}]|${quote}${quote})[^${marks}]*(?:${quote}${quote}[^${marks}]*)*`
        : `[^${marks}]+`;
  // An empty string in quotes is NULL only where nothing else stands for NULL.
  const quoted = quote && inner ? `${quote}(?:${inner})${nullText ? '' : '?'}${quote}` : '';
  // No text may match in two ways, or a line that fails would be tried again in every combination of them.
  const isCovered = !nullText || new RegExp(`^(?:${bare})$`).test(Buffer.from(nullText).toString('latin1'));
  return `(?:${[bare, quoted, isCovered ? '' : bytesPattern(nullText)].filter(Boolean).join('|')})?`;
}

class Surveyor {
  readonly odd = new Set<number>();
  ragged = false;
  readonly #plan: DelimitedPlan;
  readonly #delimiter: string;
  /** In a file of one column, DuckDB may take a CRLF for two line ends. */
  readonly #ending: string;
  /** Rules out empty lines and, for CSV, blank ones and comments. */
  readonly #opening: string;
  readonly #patterns = new Map<string, RegExp>();
  /** Matches the lines that would teach nothing new. */
  #line: RegExp | undefined;
  #header: number;

  constructor(plan: DelimitedPlan, header: number) {
    const { csv, shapes, delimiter } = plan;
    this.#plan = plan;
    this.#header = header;
    this.#delimiter = bytesPattern(delimiter);
    this.#ending = shapes.length === 1 ? String.raw`\n` : String.raw`\r?\n`;
    this.#opening = csv ? String.raw`(?![\0-\t\v- ]*\n|[${bytesPattern(csv.comment)}])` : String.raw`(?![\r\n])`;
  }

  /** False when the lines are irregular. */
  scan(text: string): boolean {
    for (let start = 0; start < text.length; ) {
      let end = matchEnd(this.#line, text, start);
      if (end < 0) end = this.#inspect(text, start);
      if (end < 0 || end - start > MAX_LINE) return false;
      start = end;
    }
    return true;
  }

  #sticky(key: string, source: () => string): RegExp {
    const pattern = this.#patterns.get(key) ?? new RegExp(source(), 'y');
    this.#patterns.set(key, pattern);
    return pattern;
  }

  #fieldEnd(shape: Shape, text: string, start: number): number {
    const source = (): string => String.raw`${fieldPattern(shape, this.#plan)}(?=[${this.#delimiter}\r\n])`;
    return matchEnd(this.#sticky(shape, source), text, start);
  }

  /** Where a line ends, or -1 if it is irregular. */
  #inspect(text: string, start: number): number {
    const { csv, shapes, delimiter } = this.#plan;
    const isHeader = this.#header-- > 0;
    const ending = this.#sticky('ending', () => this.#ending);
    if (
      matchEnd(
        this.#sticky('opening', () => this.#opening),
        text,
        start,
      ) < 0
    ) {
      return csv && !isHeader && shapes.length > 1 ? matchEnd(ending, text, start) : -1;
    }
    const known = this.odd.size + Number(this.ragged);
    let [end, columns] = [start - 1, 0];
    do {
      const shape = isHeader ? 'any' : (shapes[columns] ?? 'any');
      const fitted = this.#fieldEnd(shape, text, end + 1);
      end = fitted < 0 ? this.#fieldEnd('any', text, end + 1) : fitted;
      if (end < 0) return -1;
      if (fitted < 0) this.odd.add(columns);
      columns++;
    } while (text[end] === delimiter);
    const mayBeTitle = isHeader && text[end - 1] === delimiter;
    if (csv && (columns !== shapes.length || mayBeTitle)) return -1;
    if (isHeader && this.#isReordered(text.slice(start, end))) return -1;
    this.ragged ||= columns !== shapes.length;
    if (this.#header === -1 || (!isHeader && known < this.odd.size + Number(this.ragged))) this.#learn();
    return matchEnd(ending, text, end);
  }

  #isReordered(header: string): boolean {
    const { csv, delimiter } = this.#plan;
    if (!csv) return false;
    const fields = Buffer.from(header, 'latin1').toString().replaceAll(csv.quote, '').split(delimiter);
    return misplacedColumn(fields, csv.names) !== undefined;
  }

  #learn(): void {
    const field = (shape: Shape): string => fieldPattern(shape, this.#plan);
    const [first, ...rest] = this.#plan.shapes.map((shape, i) => field(this.odd.has(i) ? 'any' : shape));
    const later = rest.map((each) => `(?:${this.#delimiter}${each}${this.ragged ? String.raw`|(?=[\r\n])` : ''})`);
    const extra = this.ragged ? `(?:${this.#delimiter}${field('any')})*` : '';
    const source = `${this.#opening}${first}${later.join('')}${extra}${this.#ending}`;
    this.#line = source.length < MAX_PATTERN ? new RegExp(source, 'y') : undefined;
  }
}

export async function surveyDelimited(split: Split, plan: DelimitedPlan): Promise<Survey> {
  const { codec, transcoded, blocks } = await openText(split, { whole: plan.header > 1 });
  if (transcoded || (codec !== 'none' && codec !== 'gzip')) return IRREGULAR;
  const surveyor = new Surveyor(plan, split.start === 0 ? plan.header : 0);
  for await (const block of blocks) {
    const text = block.toString('latin1');
    if (!isUtf8(block) || !surveyor.scan(text.endsWith('\n') ? text : `${text}\n`)) return IRREGULAR;
  }
  return { gzip: codec === 'gzip', regular: true, ragged: surveyor.ragged, oddColumns: [...surveyor.odd] };
}
