// Parsing XML. No DTD or external entity is ever read.
import { createRequire } from 'node:module';
import type { Document } from '@xmldom/xmldom';
import { UnsupportedError } from '../../types/errors.js';

type Xmldom = typeof import('@xmldom/xmldom');

let xmldom: Xmldom | undefined;

/** Undefined for text that is not well formed. */
export function parseXml(text: string): Document | undefined {
  if (/<!ENTITY\s/.test(text) && text.includes('<!DOCTYPE'))
    throw new UnsupportedError('XML that declares entities of its own');
  // Loaded on first use, and callbacks cannot wait for an import.
  xmldom ??= createRequire(import.meta.url)('@xmldom/xmldom') as Xmldom;
  // Spark's parsers know nothing of namespaces, so a prefix needs no declaration.
  const prefixes = Array.from(text.matchAll(/[<\s](?!xml(?:ns)?:)([^\s<>:=/]+):/g), ([, prefix]) => [prefix, prefix]);
  const parser = new xmldom.DOMParser({
    locator: false,
    xmlns: Object.fromEntries(prefixes),
    normalizeLineEndings: (source) => source.replace(/\r\n?/g, '\n'),
    onError: (_, message) => {
      if (!message.includes('replacement character')) throw new SyntaxError(message);
    },
  });
  try {
    return parser.parseFromString(text, 'text/xml');
  } catch (error) {
    if (error instanceof xmldom.ParseError) return undefined;
    throw error;
  }
}
