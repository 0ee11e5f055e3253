// XML elements as values of a type.
import { type DataType, type Field, isFloating, type MapType } from '../../types/data-type.js';
import { at, UnsupportedError } from '../../types/errors.js';
import type { Value } from '../../types/value.js';
import { nullRow, type Parsed, readDouble, scalarReader, type TextReader } from '../document/read.js';
import { encodeVariant, type Variant, variantOfJson } from '../variant/encoding.js';
import { hasElements, membersOf, parseRecord, scalarText, type XmlElement } from './element.js';
import type { XmlOptions } from './options.js';

type Content = XmlElement | string;

/** Gives undefined for content that does not fit. */
type Converter = (content: Content) => Value | undefined;

function textReader(type: DataType, options: XmlOptions): TextReader {
  const read = scalarReader(type, options);
  if (type.kind === 'boolean') return (text) => (text === '1' || text === '0' ? text === '1' : read(text));
  if (!isFloating(type)) return read;
  // Java's NumberFormat takes the number that the text begins with.
  return (text) => read(text) ?? readDouble(/^-?[\d,]*\.?\d*/.exec(text)?.[0].replaceAll(',', '') ?? '');
}

function scalarConverter(type: DataType, options: XmlOptions): Converter {
  const read = textReader(type, options);
  return (content) => {
    const text = scalarText(content, options);
    if (type.kind === 'string' || text === null) return text;
    if (typeof content !== 'string' && hasElements(content)) return undefined;
    return text === '' ? null : read(text);
  };
}

/** As in Spark, a record keeps the fields before the first that does not fit, and no others. */
function structReader(fields: readonly Field[], options: XmlOptions): (element: XmlElement) => Parsed {
  const indexes = new Map(fields.map(({ name }, i) => [name.toLowerCase(), i]));
  const converters = fields.map(({ type }) => converter(type.kind === 'array' ? type.element : type, options));
  return (element) => {
    const row = nullRow(fields);
    for (const [name, content] of membersOf(element, options)) {
      const index = indexes.get(name.toLowerCase());
      if (index === undefined) continue;
      const value = at(converters, index)(content);
      if (value === undefined) return { value: row, failed: true };
      if (at(fields, index).type.kind !== 'array') row[index] = value;
      else if (row[index]) (row[index] as Value[]).push(value);
      else row[index] = [value];
    }
    return { value: row, failed: false };
  };
}

function mapConverter(type: MapType, options: XmlOptions): Converter {
  if (type.key.kind !== 'string') throw new UnsupportedError('a map in XML whose keys are not strings');
  const convert = converter(type.value, options);
  return (content) => {
    if (typeof content === 'string') return undefined;
    const entries = [...new Map(membersOf(content, options).map(([name, child]) => [name, convert(child)]))];
    if (entries.some(([, value]) => value === undefined)) return undefined;
    return entries.length > 0 ? (entries as Value[]) : null;
  };
}

function scalarVariant(text: string | null): Variant {
  if (!text) return null;
  if (text === 'true' || text === 'false') return text === 'true';
  const kind = text.includes('.') ? 'fraction' : 'integer';
  const source = text.replace(/^\+?(-?)0*(?=\d)/, '$1');
  return variantOfJson(/^[+-]?\d{1,38}(\.\d{1,38})?$/.test(text) ? { kind, source } : text) ?? null;
}

function variantOf(content: Content, options: XmlOptions): Variant {
  const members = typeof content === 'string' ? [] : membersOf(content, options);
  if (members.every(([name]) => name === options.valueTag)) return scalarVariant(scalarText(content, options));
  const groups = new Map<string, Variant[]>();
  for (const [name, child] of members) {
    const group = groups.get(name) ?? [];
    group.push(variantOf(child, options));
    groups.set(name, group);
  }
  return new Map([...groups].map(([name, group]) => [name, group.length > 1 ? group : at(group, 0)]));
}

function converter(type: DataType, options: XmlOptions): Converter {
  switch (type.kind) {
    case 'struct': {
      const read = structReader(type.fields, options);
      return (content) => {
        const parsed = typeof content === 'string' ? undefined : read(content);
        return parsed?.failed === false ? parsed.value : undefined;
      };
    }
    case 'map':
      return mapConverter(type, options);
    case 'variant':
      return (content) => encodeVariant(variantOf(content, options));
    case 'array':
    case 'union':
      throw new UnsupportedError('reading XML as a union, or as an array that is not a field of a struct');
    default:
      return scalarConverter(type, options);
  }
}

/** For a struct or VARIANT. */
export function xmlRecordReader(type: DataType, options: XmlOptions): (text: string) => Parsed {
  const read =
    type.kind === 'struct'
      ? structReader(type.fields, options)
      : (element: XmlElement): Parsed => ({ value: encodeVariant(variantOf(element, options)), failed: false });
  return (text) => {
    const element = parseRecord(text);
    return element ? read(element) : { value: type.kind === 'struct' ? nullRow(type.fields) : null, failed: true };
  };
}
