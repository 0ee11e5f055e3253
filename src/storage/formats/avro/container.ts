// Avro's container files: a header, then compressed blocks of records.
import { constants } from 'node:buffer';
import { UnsupportedError } from '../../../types/errors.js';
import { ByteReader } from '../bytes.js';
import { type BlockCodec, loadCodec } from '../codecs.js';
import type { Split } from '../files.js';
import type { Input } from '../input.js';

export interface Header {
  readonly metadata: ReadonlyMap<string, string>;
  readonly marker: Buffer;
  readonly length: number;
}

const MAGIC = 'Obj\x01';
const MARKER_SIZE = 16;
const MAX_VARINT = 10;
const SNAPPY_CHECKSUM_SIZE = 4;

const CODECS = new Map<string, BlockCodec>([
  ['deflate', 'deflate'],
  ['snappy', 'snappy'],
  ['zstandard', 'zstd'],
]);

export function readHeader(input: Input): Header {
  let position = 0;
  const take = (length: number): Buffer => {
    position += length;
    return input.read(position - length, length);
  };
  const number = (): number => {
    const reader = new ByteReader(input.read(position, Math.min(MAX_VARINT, input.size - position)));
    const value = reader.zigzag();
    position += reader.position;
    return value;
  };
  if (take(Math.min(MAGIC.length, input.size)).toString() !== MAGIC) throw new Error('it is not an Avro file');
  const metadata = new Map<string, string>();
  for (let count = number(); count !== 0; count = number()) {
    // A negative count is followed by the block's size.
    if (count < 0) number();
    for (let left = Math.abs(count); left > 0; left--)
      metadata.set(take(number()).toString(), take(number()).toString());
  }
  return { metadata, marker: take(MARKER_SIZE), length: position };
}

/** The blocks that begin in a split. */
export async function* readBlocks(
  input: Input,
  header: Header,
  split: Split,
): AsyncIterable<{ count: number; bytes: Buffer }> {
  const name = header.metadata.get('avro.codec') ?? 'null';
  const codec = CODECS.get(name);
  if (!codec && name !== 'null') throw new UnsupportedError(`Avro compressed with ${name}`);
  const decompress = codec && (await loadCodec(codec));
  for (let position = header.length; position < split.end; ) {
    const head = new ByteReader(input.read(position, Math.min(2 * MAX_VARINT, input.size - position)));
    const [count, size] = [head.zigzag(), head.zigzag()];
    if (count < 0 || size < 0) throw new Error('a block is damaged');
    if (position >= split.start) {
      const stored = input.read(position + head.position, size + MARKER_SIZE);
      if (!stored.subarray(size).equals(header.marker)) throw new Error('a block is damaged');
      const body = stored.subarray(0, codec === 'snappy' ? size - SNAPPY_CHECKSUM_SIZE : size);
      yield { count, bytes: decompress ? decompress(body, constants.MAX_STRING_LENGTH) : body };
    }
    position += head.position + size + MARKER_SIZE;
  }
}
