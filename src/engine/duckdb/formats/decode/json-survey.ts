// One pass over JSON lines, to prove that DuckDB's own reader would give Spark's values. It casts where Spark gives
// NULL ("7" or 1.5 for an INT), and refuses a repeated key.
import { isUtf8 } from 'node:buffer';
import { bitWidth } from '../../../../functions/cast/values.js';
import {
  isArray,
  isNumber,
  isObject,
  type Json,
  type JsonObject,
  JsonScanner,
} from '../../../../functions/json/parser.js';
import type { Split } from '../../../../storage/formats/files.js';
import { openText } from '../../../../storage/formats/text/lines.js';
import { IRREGULAR, MAX_LINE, MAX_PATTERN, matchEnd, type Survey } from '../../../../storage/formats/text/survey.js';
import type { DataType, Field } from '../../../../types/data-type.js';
import { at } from '../../../../types/errors.js';
import { EXACT_DIGITS, objectPattern, TIME_SHAPES } from './json-pattern.js';

export interface JsonPlan {
  readonly fields: readonly Field[];
}

const MAX_FLOAT = 3e38;
/** How many layouts of line are kept for one split, and from how many lines. */
const MAX_LAYOUTS = 8;
const MAX_LESSONS = 100;
const TIMES = new Map(Object.entries(TIME_SHAPES).map(([kind, shape]) => [kind, new RegExp(`^${shape}$`)]));
/** A carriage return that ends a line by itself, or an escape of half a surrogate pair. */
const STRAYS = /\r(?!\n)|\\ud[89ab]..(?!\\ud[c-f])|(?<!\\ud[89ab]..)\\ud[c-f]/i;

const hasDistinctKeys = ({ entries }: JsonObject): boolean =>
  new Set(entries.map(([key]) => key)).size === entries.length;

function numberFits(source: string, type: DataType): boolean {
  if (source === '-0') return false;
  switch (type.kind) {
    case 'float':
    case 'double':
      return Math.abs(Number(source)) < (type.kind === 'float' ? MAX_FLOAT : Infinity);
    case 'decimal': {
      const [, whole, fraction = ''] = /^-?0?(\d*)(?:\.(\d+))?$/.exec(source) ?? [];
      const room = Math.min(type.precision, EXACT_DIGITS) - type.scale;
      return whole !== undefined && whole.length <= room && fraction.length <= type.scale;
    }
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
      return !/[.eE]/.test(source) && Math.abs(Number(source)) < 2 ** (bitWidth(type) - 1);
    default:
      return false;
  }
}

function fits(node: Json, type: DataType): boolean {
  if (node === null) return true;
  switch (type.kind) {
    case 'string':
    case 'boolean':
      return typeof node === type.kind;
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz':
      return typeof node === 'string' && TIMES.get(type.kind)?.test(node) === true;
    case 'array':
      return isArray(node) && node.items.every((item) => fits(item, type.element));
    case 'map':
      return isObject(node) && hasDistinctKeys(node) && node.entries.every(([, value]) => fits(value, type.value));
    case 'struct':
      return (
        isObject(node) &&
        hasDistinctKeys(node) &&
        node.entries.every(([key, value]) => type.fields.every(({ name, type }) => name !== key || fits(value, type)))
      );
    default:
      return isNumber(node) && numberFits(node.source, type);
  }
}

class Surveyor {
  readonly odd = new Set<number>();
  readonly #fields: readonly Field[];
  readonly #positions: ReadonlyMap<string, number>;
  /** Each matches lines that would teach nothing new. */
  readonly #layouts = new Map<string, RegExp>();

  #lessons = 0;

  constructor(fields: readonly Field[]) {
    this.#fields = fields;
    this.#positions = new Map(fields.map(({ name }, position) => [name, position]));
  }

  /** False when the lines are irregular. */
  scan(block: Buffer): boolean {
    const text = block.toString('latin1');
    if (!isUtf8(block) || (/\r|\\u/.test(text) && STRAYS.test(text))) return false;
    for (let start = 0; start < text.length; ) {
      let end = -1;
      for (const layout of this.#layouts.values()) if (end < 0) end = matchEnd(layout, text, start);
      if (end < 0) {
        end = text.indexOf('\n', start) + 1 || text.length;
        if (!this.#inspect(block.toString('utf8', start, end))) return false;
      }
      if (end - start > MAX_LINE) return false;
      start = end;
    }
    return true;
  }

  #inspect(line: string): boolean {
    const scanner = new JsonScanner(line, {});
    if (scanner.isDone) return true;
    const node = scanner.next();
    if (!isObject(node) || !scanner.isDone || !hasDistinctKeys(node)) return false;
    for (const [key, value] of node.entries) {
      const position = this.#positions.get(key);
      if (position !== undefined && !fits(value, at(this.#fields, position).type)) this.odd.add(position);
    }
    if (this.#layouts.size < MAX_LAYOUTS && this.#lessons++ < MAX_LESSONS) this.#learn(node);
    return true;
  }

  #learn(sample: JsonObject): void {
    const fitting = this.#fields.filter((_, position) => !this.odd.has(position));
    const source = String.raw`${objectPattern(sample, fitting)}\r?\n`;
    if (source.length < MAX_PATTERN) this.#layouts.set(source, new RegExp(source, 'y'));
  }
}

export async function surveyJson(split: Split, { fields }: JsonPlan): Promise<Survey> {
  const { codec, transcoded, marked, blocks } = await openText(split, {});
  if (transcoded || marked || (codec !== 'none' && codec !== 'gzip')) return IRREGULAR;
  const surveyor = new Surveyor(fields);
  for await (const block of blocks) if (!surveyor.scan(block)) return IRREGULAR;
  return { gzip: codec === 'gzip', regular: true, ragged: false, oddColumns: [...surveyor.odd] };
}
