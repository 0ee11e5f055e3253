// Rows as Spark's `show` draws them.
import stringWidth from 'string-width';
import type { StatementContext } from '../commands/session.js';
import type { Expression } from '../sql/ast/expression.js';
import type { Query } from '../sql/ast/query.js';
import { STRING } from '../types/data-type.js';
import { at } from '../types/errors.js';
import { printableLine } from '../types/printable.js';
import type { Value } from '../types/value.js';
import { literalOf } from './column.js';
import { fieldsOf, readAll } from './reading.js';

const MIN_WIDTH = 3;

function cellText(value: Value): string {
  if (!(value instanceof Uint8Array)) return String(value ?? 'NULL');
  return `[${Array.from(value, (byte) => byte.toString(16).padStart(2, '0').toUpperCase()).join(' ')}]`;
}

function clipped(text: string, limit: number): string {
  const letters = [...text];
  if (limit <= 0 || letters.length <= limit) return text;
  return limit < 4 ? letters.slice(0, limit).join('') : `${letters.slice(0, limit - 3).join('')}...`;
}

/** With a `limit` on their length, cells are aligned right. */
export async function showText(query: Query, count: number, limit: number, context: StatementContext): Promise<string> {
  const fields = await fieldsOf(query, context);
  const items = fields.map(({ type }, i) => {
    const value: Expression = { kind: 'column', name: [`c${i}`] };
    return {
      value: type.kind === 'binary' ? value : ({ kind: 'cast', value, type: STRING, try: false } as const),
      aliases: [],
    };
  });
  const input: Query = { kind: 'ordered', input: query, limit: literalOf(Math.min(count + 1, 2 ** 31 - 1)) };
  const from: Query = { kind: 'alias', input, columns: fields.map((_, i) => `c${i}`) };
  const { rows } = await readAll({ kind: 'select', items, from }, context);

  const cells = [fields.map(({ name }) => name), ...rows.slice(0, count)].map((row) =>
    row.map((value) => clipped(printableLine(cellText(value)), limit)),
  );
  const widths = fields.map((_, i) => cells.reduce((most, row) => Math.max(most, stringWidth(at(row, i))), MIN_WIDTH));
  const fit = (cell: string, i: number): string => {
    const padding = ' '.repeat(at(widths, i) - stringWidth(cell));
    return limit > 0 ? padding + cell : cell + padding;
  };
  const rule = `+${widths.map((width) => '-'.repeat(width)).join('+')}+`;
  const [header, ...body] = cells.map((row) => `|${row.map(fit).join('|')}|`);
  const note = rows.length > count ? [`only showing top ${count} ${count === 1 ? 'row' : 'rows'}`] : [];
  return [rule, header, rule, ...body, rule, ...note].join('\n');
}
