// Character encodings: text is turned into UTF-8 before anything else looks at it.
import { badOption } from '../options.js';
import type { Chunks } from './compression.js';

const MARKS: readonly (readonly [string, string])[] = [
  ['\xff\xfe\0\0', 'utf-32le'],
  ['\0\0\xfe\xff', 'utf-32be'],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
  ['\xef\xbb\xbf', 'utf-8'],
];

export const isUtf8Name = (name: string): boolean => /^utf-?8$/i.test(name);

/** The encoding that a byte-order mark declares. */
export const markedEncoding = (head: Buffer): string | undefined =>
  MARKS.find(([mark]) => head.toString('latin1', 0, 4).startsWith(mark))?.[1];

/** Unmarked UTF-16 or UTF-32, told by the zeros around its first characters. */
export function wideEncoding(head: Buffer): string | undefined {
  const zeros = [...head.subarray(0, 4)].map((byte) => (byte ? 'x' : '0')).join('');
  return { x000: 'utf-32le', '000x': 'utf-32be', x0x0: 'utf-16le', '0x0x': 'utf-16be' }[zeros];
}

export async function loadEncoding(name: string): Promise<typeof import('iconv-lite')> {
  const iconv = (await import('iconv-lite')).default;
  if (!iconv.encodingExists(name)) throw badOption('encoding', name, 'the name of a character set');
  return iconv;
}

export async function* toUtf8(chunks: Chunks, encoding: string): Chunks {
  const decoder = (await loadEncoding(encoding)).getDecoder(encoding as 'utf8', { stripBOM: false });
  for await (const chunk of chunks) yield Buffer.from(decoder.write(chunk));
  yield Buffer.from(decoder.end() ?? '');
}
