// The one place where text files are opened: decompressed, turned into UTF-8 and cut into lines.
import { isUtf8 } from 'node:buffer';
import type { Split } from '../files.js';
import { binaryFormatOf } from '../magic.js';
import { type Chunks, codecOf, readChunks, readHead, type TextCodec } from './compression.js';
import { isUtf8Name, markedEncoding, toUtf8, wideEncoding } from './encoding.js';

export interface TextOptions {
  readonly encoding?: string;
  /** What ends a line, in place of LF, CRLF and CR. */
  readonly lineSep?: string;
  /** The file must be read from start to end by one task. */
  readonly whole?: boolean;
  /** The option that names an encoding. Given this, bytes that are not UTF-8 are an error that points to it. */
  readonly encodingOption?: string;
}

export interface TextSource {
  readonly codec: TextCodec;
  readonly transcoded: boolean;
  /** It starts with a byte-order mark. */
  readonly marked: boolean;
  /** UTF-8 with no byte-order mark, in pieces that end where a line does. */
  readonly blocks: Chunks;
}

const LF = 10;
const CR = 13;
const UTF8_MARK = Buffer.from('\ufeff');

async function firstChunk(chunks: Chunks): Promise<Buffer> {
  for await (const chunk of chunks) if (chunk.length) return chunk;
  return Buffer.alloc(0);
}

/** The start of the line after the one that holds `position`. */
async function nextLineStart({ file }: Split, position: number): Promise<number> {
  if (position === 0 || position >= file.size) return Math.min(position, file.size);
  let offset = position;
  for await (const chunk of readChunks(file.path, 'none', { start: position, end: file.size })) {
    if (chunk.includes(LF)) return offset + chunk.indexOf(LF) + 1;
    offset += chunk.length;
  }
  return file.size;
}

/** Where the last whole line ends. A CR at the very end may be half of a CRLF, so it does not count. */
function lastLineEnd(bytes: Buffer, separator: Buffer | undefined): number {
  if (!separator) return bytes.lastIndexOf(LF) + 1 || bytes.subarray(0, -1).lastIndexOf(CR) + 1;
  let end = 0;
  for (let next = bytes.indexOf(separator); next >= 0; next = bytes.indexOf(separator, end))
    end = next + separator.length;
  return end;
}

async function* cutAtLines(chunks: Chunks, lineSep: string | undefined): Chunks {
  const separator = lineSep === undefined ? undefined : Buffer.from(lineSep);
  let pending: Buffer[] = [];
  for await (const fresh of chunks) {
    const chunk = separator ? Buffer.concat([...pending.splice(0), fresh]) : fresh;
    const end = lastLineEnd(chunk, separator);
    if (end > 0) {
      yield Buffer.concat([...pending, chunk.subarray(0, end)]);
      pending = [];
    }
    if (end < chunk.length) pending.push(chunk.subarray(end));
  }
  if (pending.length) yield Buffer.concat(pending);
}

function notUtf8(block: Buffer, option: string): Error {
  const line =
    block
      .toString()
      .split(/[\r\n]/)
      .find((text) => text.includes('\ufffd')) ?? '';
  const near = line.slice(Math.max(0, line.indexOf('\ufffd') - 30)).slice(0, 60);
  return new Error(
    `it is not UTF-8 near ${JSON.stringify(near)}. Set the option ${option} to its character set, such as ` +
      "'windows-1252', or to 'UTF-8' to have such bytes replaced",
  );
}

async function* clean(blocks: Chunks, atStart: boolean, encodingOption: string | undefined): Chunks {
  let first = atStart;
  for await (const block of blocks) {
    if (encodingOption && !isUtf8(block)) throw notUtf8(block, encodingOption);
    yield first && block.subarray(0, 3).equals(UTF8_MARK) ? block.subarray(3) : block;
    first = false;
  }
}

async function* nothing(): Chunks {}

export async function openText(split: Split, options: TextOptions): Promise<TextSource> {
  const { path } = split.file;
  const rawHead = await readHead(path);
  const codec = codecOf(path, rawHead);
  const head = codec === 'none' ? rawHead : await firstChunk(readChunks(path, codec));
  const binary = await binaryFormatOf(split.file, rawHead);
  if (binary) throw new Error(`it is in the ${binary} format, not text`);
  const declared = markedEncoding(head);
  const encoding = declared ?? options.encoding ?? wideEncoding(head) ?? 'utf-8';
  const transcoded = !isUtf8Name(encoding);
  let chunks: Chunks;
  if (codec !== 'none' || transcoded || options.whole || options.lineSep !== undefined) {
    chunks = split.start === 0 ? readChunks(path, codec) : nothing();
  } else {
    const [start, end] = [await nextLineStart(split, split.start), await nextLineStart(split, split.end)];
    chunks = start < end ? readChunks(path, codec, { start, end }) : nothing();
  }
  const blocks = cutAtLines(transcoded ? toUtf8(chunks, encoding) : chunks, options.lineSep);
  const strict = options.encoding === undefined ? options.encodingOption : undefined;
  return { codec, transcoded, marked: declared !== undefined, blocks: clean(blocks, split.start === 0, strict) };
}

/** With `latin1`, each character of a line is one byte of its UTF-8. */
export async function* readLines(
  split: Split,
  options: TextOptions,
  as: 'utf8' | 'latin1' = 'utf8',
): AsyncIterable<string[]> {
  const lineSep = options.lineSep && Buffer.from(options.lineSep).toString(as);
  for await (const block of (await openText(split, options)).blocks) {
    const lines = block.toString(as).split(lineSep ?? (block.includes(CR) ? /\r\n?|\n/ : '\n'));
    if (lines.at(-1) === '') lines.pop();
    yield lines;
  }
}

export async function readWholeText(split: Split, options: TextOptions): Promise<string> {
  let text = '';
  for await (const block of (await openText(split, { ...options, whole: true })).blocks) text += block.toString();
  return text;
}
