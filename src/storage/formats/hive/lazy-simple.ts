// Hive's delimited text, line by line. Lines come as Latin-1, a character per byte, since delimiters are bytes.
import type { DataType, Field } from '../../../types/data-type.js';
import { at } from '../../../types/errors.js';
import type { Row, Value } from '../../../types/value.js';
import type { Zone } from '../../../types/zone.js';
import { separatorAt, type TextLayout } from './layout.js';
import { fitString, scalarReader } from './scalars.js';

/** A missing field is undefined. */
type Reader = (text: string | undefined) => Value;

const fromBytes = (text: string): string => (/[\x80-\xff]/.test(text) ? Buffer.from(text, 'latin1').toString() : text);

/** The last of `limit` parts takes the rest of the text. Escapes stay in the parts, for the levels below. */
function splitFields(text: string, separator: string, mark: string | undefined, limit = Infinity): string[] {
  const parts: string[] = [];
  if (mark === undefined || !text.includes(mark)) {
    const all = text.split(separator);
    return all.length <= limit ? all : [...all.slice(0, limit - 1), all.slice(limit - 1).join(separator)];
  }
  let start = 0;
  for (let i = 0; i < text.length && parts.length < limit - 1; i++) {
    if (text[i] === separator) {
      parts.push(text.slice(start, i));
      start = i + 1;
    } else if (text[i] === mark) i++;
  }
  return [...parts, text.slice(start)];
}

function unescapeField(text: string, mark: string | undefined): string {
  if (mark === undefined || !text.includes(mark)) return text;
  let plain = '';
  for (let i = 0; i < text.length; i++) {
    const escaped = text[i] === mark && i + 1 < text.length;
    const char = text.charAt(escaped ? ++i : i);
    plain += escaped && char === 'n' ? '\n' : escaped && char === 'r' ? '\r' : char;
  }
  return plain;
}

/** Text that is not base64 is taken as the bytes themselves. */
function readBinary(text: string, base64: boolean): Uint8Array {
  const decoded = base64 && /^[\w+/= \t\r\n-]*$/.test(text) ? Buffer.from(text, 'base64') : undefined;
  return decoded?.length ? decoded : Buffer.from(text, 'latin1');
}

/** A map's entries as Hive takes them: no NULL key, and the first of equal keys. */
export function distinctEntries(entries: readonly (readonly [Value, Value])[]): Value {
  const seen = new Set<string>();
  const identity = (key: Value): string =>
    typeof key === 'object'
      ? JSON.stringify(key, (_, part) => (typeof part === 'bigint' ? `${part}` : part))
      : `${key}`;
  return entries.filter(([key]) => key !== null && seen.size < seen.add(identity(key)).size);
}

function presentReader(type: DataType, level: number, layout: TextLayout, zone: Zone): (text: string) => Value {
  const child = (inner: DataType, depth = 1): Reader => readerOf(inner, level + depth, layout, zone);
  const splitter = (depth: number, limit?: number): ((text: string) => string[]) => {
    const separator = separatorAt(layout, level + depth);
    return (text) => splitFields(text, separator, layout.escape, limit);
  };
  switch (type.kind) {
    case 'string':
      return (text) => fitString(fromBytes(unescapeField(text, layout.escape)), type);
    case 'binary':
      return (text) => readBinary(text, layout.base64);
    case 'array': {
      const [split, element] = [splitter(0), child(type.element)];
      return (text) => (text ? split(text).map(element) : []);
    }
    case 'map': {
      const [split, splitEntry, key, value] = [splitter(0), splitter(1, 2), child(type.key, 2), child(type.value, 2)];
      const entry = ([left, right]: string[]): [Value, Value] => [key(left), value(right)];
      return (text) => (text ? distinctEntries(split(text).map(splitEntry).map(entry)) : []);
    }
    case 'struct': {
      const split = splitter(0);
      const fields = type.fields.map((field) => child(field.type));
      return (text) => {
        const parts = split(text);
        return fields.map((field, i) => field(parts[i]));
      };
    }
    case 'union': {
      const [split, tagOf] = [splitter(0, 2), child({ kind: 'tinyint' })];
      const alternatives = type.alternatives.map((alternative) => child(alternative));
      return (text) => {
        const [head, rest] = split(text);
        const tag = tagOf(head);
        if (typeof tag !== 'number' || !alternatives[tag]) return null;
        return [tag, ...alternatives.map((alternative, i) => (i === tag ? alternative(rest) : null))];
      };
    }
    default:
      return scalarReader(type, zone, layout.shortBooleans);
  }
}

function readerOf(type: DataType, level: number, layout: TextLayout, zone: Zone): Reader {
  const read = presentReader(type, level, layout, zone);
  const nullText = Buffer.from(layout.nullText).toString('latin1');
  return (text) => (text === undefined || text === nullText ? null : read(text));
}

/** Reads the `wanted` columns of a line. */
export function lazySimpleReader(
  schema: readonly Field[],
  wanted: readonly number[],
  layout: TextLayout,
  zone: Zone,
): (line: string) => Row {
  const readers = wanted.map((position) => readerOf(at(schema, position).type, 1, layout, zone));
  const separator = separatorAt(layout, 0);
  const limit = layout.lastColumnTakesRest ? schema.length : Infinity;
  return (line) => {
    const fields = splitFields(line, separator, layout.escape, limit);
    return readers.map((read, i) => read(fields[at(wanted, i)]));
  };
}
