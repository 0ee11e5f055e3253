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
import { fitsTimeShape, IRREGULAR, MAX_LINE, type Survey } from '../../../../storage/formats/text/survey.js';
import type { DataType, Field } from '../../../../types/data-type.js';

export interface JsonPlan {
  readonly fields: readonly Field[];
}

/** A double holds this many decimal digits exactly, and DuckDB reads decimals through one. */
const EXACT_DIGITS = 15;
const MAX_FLOAT = 3e38;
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
    case 'timestamp_ntz': {
      const shape = type.kind === 'date' ? 'date' : type.kind === 'timestamp' ? 'isoInstant' : 'isoLocal';
      const bytes = typeof node === 'string' ? Buffer.from(node) : undefined;
      return bytes !== undefined && fitsTimeShape(shape, bytes, 0, bytes.length);
    }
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

export async function surveyJson(split: Split, { fields }: JsonPlan): Promise<Survey> {
  const { codec, transcoded, marked, blocks } = await openText(split, {});
  if (transcoded || marked || (codec !== 'none' && codec !== 'gzip')) return IRREGULAR;
  const columns = new Map(fields.map(({ name, type }, position) => [name, { type, position }]));
  const odd = new Set<number>();
  for await (const block of blocks) {
    const text = block.toString();
    if (!isUtf8(block) || STRAYS.test(text)) return IRREGULAR;
    for (const line of text.split('\n')) {
      const scanner = new JsonScanner(line, {});
      if (scanner.isDone) continue;
      const node = scanner.next();
      if (!isObject(node) || !scanner.isDone || line.length > MAX_LINE || !hasDistinctKeys(node)) return IRREGULAR;
      for (const [key, value] of node.entries) {
        const column = columns.get(key);
        if (column && !fits(value, column.type)) odd.add(column.position);
      }
    }
  }
  return { gzip: codec === 'gzip', regular: true, ragged: false, oddColumns: [...odd] };
}
