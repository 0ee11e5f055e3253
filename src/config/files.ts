// The two formats of configuration files.
import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { messageOf, SkepError } from '../types/errors.js';

export type Pair = readonly [key: string, value: string];

const unreadable = (path: string, reason: string): SkepError =>
  new SkepError('INVALID_CONF_VALUE', `Cannot read the settings in ${path}: ${reason}`);

/** By its byte-order mark or XML declaration; else UTF-8 if it can be, or Latin-1, which older Java tools write. */
function encodingOf(bytes: Buffer): string {
  if (bytes[0] === 0xff) return 'utf-16le';
  if (bytes[0] === 0xfe) return 'utf-16be';
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1];
  return declared ?? (isUtf8(bytes) ? 'utf-8' : 'latin1');
}

function readText(path: string): string {
  try {
    const bytes = readFileSync(path);
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch (error) {
    throw unreadable(path, messageOf(error));
  }
}

const ESCAPES: Readonly<Record<string, string>> = { t: '\t', n: '\n', r: '\r', f: '\f' };

const unescaped = (text: string): string =>
  text.replace(/\\(u[0-9a-fA-F]{4}|.)/g, (_, code: string) =>
    code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code),
  );

/** Java's properties format: `key value`, `key=value` or `key: value`, with escapes and continued lines. */
export function parseProperties(text: string): Pair[] {
  const pairs: Pair[] = [];
  let pending = '';
  for (const physical of [...text.split(/\r\n|\r|\n/), '']) {
    const line = pending + physical.trimStart();
    if (!pending && /^([#!]|$)/.test(line)) continue;
    pending = /(?<!\\)(\\\\)*\\$/.test(line) ? line.slice(0, -1) : '';
    if (pending) continue;
    const [, key = '', value = ''] = /^((?:\\.|[^\s=:\\])*)\s*[=:]?\s*(.*)$/s.exec(line) ?? [];
    pairs.push([unescaped(key), unescaped(value.trimEnd())]);
  }
  return pairs;
}

export const readProperties = (path: string): Pair[] => parseProperties(readText(path));

interface SiteDocument {
  readonly configuration?:
    | ''
    | { readonly property?: readonly { readonly name?: unknown; readonly value?: unknown }[] };
}

/** Hadoop's XML format. A property with no value is unset, as it is in Hive's own template. */
export async function readSiteXml(path: string): Promise<Pair[]> {
  const text = readText(path);
  const { XMLParser, XMLValidator } = await import('fast-xml-parser');
  const verdict = XMLValidator.validate(text);
  if (verdict !== true) throw unreadable(path, `line ${verdict.err.line}: ${verdict.err.msg}`);
  const parser = new XMLParser({ parseTagValue: false, htmlEntities: true, isArray: (tag) => tag === 'property' });
  const { configuration } = parser.parse(text) as SiteDocument;
  if (configuration === undefined) throw unreadable(path, 'its root element is not <configuration>.');
  // An included file may be the one that turns authentication on.
  if (configuration !== '' && Object.keys(configuration).some((tag) => /(^|:)include$/.test(tag))) {
    throw unreadable(path, 'Skep does not follow XInclude. Copy the included properties into this file.');
  }
  return (configuration === '' ? [] : (configuration.property ?? [])).flatMap(({ name, value }): Pair[] =>
    typeof name === 'string' && typeof value === 'string' && value !== '' ? [[name, value]] : [],
  );
}
