// One value as text, and as JSON.
import type { Cell } from '../../types/batches.js';
import { floatText } from '../../types/float-text.js';
import { decimalText } from '../../types/value.js';
import type { ColumnKind } from './connection.js';

/** Servers send a small decimal as `1E-9`. */
function plainDecimal(text: string): string {
  const [, whole, fraction = '', exponent] = /^(-?\d+)(?:\.(\d+))?E-(\d+)$/.exec(text) ?? [];
  return whole ? decimalText(BigInt(whole + fraction), fraction.length + Number(exponent)) : text;
}

export function cellText(cell: NonNullable<Cell>, kind: ColumnKind): string {
  if (typeof cell === 'string') return kind === 'decimal' ? plainDecimal(cell) : cell;
  if (typeof cell === 'object') return Buffer.from(cell).toString();
  if (typeof cell !== 'number' || (kind !== 'float' && kind !== 'double')) return String(cell);
  return floatText(kind === 'float' ? Math.fround(cell) : cell, kind);
}

/** JSON allows these raw, and terminals act on them. */
const withoutControls = (json: string): string =>
  json.replace(
    /[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

export const jsonString = (text: string): string => withoutControls(JSON.stringify(text));

/** Spark's notation for nested values is JSON unless they hold dates, or map keys that are not strings. */
function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return !/[\t\n\r]/.test(text);
  } catch {
    return false;
  }
}

/** Numbers keep every digit. Binary is Base64. */
export function cellJson(cell: Cell, kind: ColumnKind): string {
  if (cell === null) return 'null';
  if (typeof cell === 'object') return `"${Buffer.from(cell).toString('base64')}"`;
  const text = cellText(cell, kind);
  if (typeof cell === 'number') return Number.isFinite(cell) ? text : jsonString(text);
  if (typeof cell !== 'string' || kind === 'decimal') return text;
  return kind === 'nested' && isJson(text) ? withoutControls(text) : jsonString(text);
}
