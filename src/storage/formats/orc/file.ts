// An ORC file's metadata: its tail, and the footer of each stripe.
import { UnsupportedError } from '../../../types/errors.js';
import { type BlockCodec, loadCodec } from '../codecs.js';
import type { Input } from '../input.js';
import { Message } from './protobuf.js';
import { IntegerRuns } from './run-length.js';
import { type Source, Stream } from './stream.js';
import { type OrcType, typeTree } from './types.js';

export interface StripeInfo {
  readonly offset: number;
  /** Of its indexes and data, which its footer follows. */
  readonly length: number;
  readonly footerLength: number;
  readonly rows: number;
}

export interface OrcFile {
  readonly source: Source;
  readonly root: OrcType;
  readonly stripes: readonly StripeInfo[];
  /** Its dates count days in the Julian calendar before 1582. */
  readonly julian: boolean;
  /** Which of the known faults in statistics its writer has had mended. */
  readonly writerVersion: number;
  /** For each stripe, a message per column. */
  statistics(): Message[][];
}

const POSTSCRIPT = { footerLength: 1, codec: 2, blockSize: 3, version: 4, metadataLength: 5, writerVersion: 6 };
const FOOTER = { stripes: 3, types: 4, encryption: 10, calendar: 11 };
const STRIPE = { offset: 1, indexLength: 2, dataLength: 3, footerLength: 4, rows: 5 };
const STRIPE_FOOTER = { streams: 1, encodings: 2, zone: 3 };
const PROLEPTIC_CALENDAR = 2;
const MAX_BLOCK_SIZE = 1 << 23;

const CODECS: readonly (BlockCodec | 'none' | 'LZO')[] = ['none', 'deflate', 'snappy', 'LZO', 'lz4', 'zstd', 'brotli'];

const TRANSACTIONAL_COLUMNS = 'operation,originaltransaction,bucket,rowid,currenttransaction,row';

function readPostscript(input: Input): { postscript: Message; start: number } {
  const tail = input.read(Math.max(0, input.size - 256), Math.min(256, input.size));
  const length = tail.at(-1) ?? 0;
  // The first release put its magic only at the start.
  const marked = tail.toString('latin1', tail.length - 4, tail.length - 1) === 'ORC';
  try {
    const postscript = new Message(tail.subarray(-1 - length, -1));
    const isFirstRelease = (): boolean =>
      input.read(0, 3).toString() === 'ORC' && !!postscript.number(POSTSCRIPT.footerLength);
    if (marked || isFirstRelease()) return { postscript, start: input.size - 1 - length };
  } catch {
    // Reported below.
  }
  throw new Error('it is not an ORC file, or is cut short');
}

export async function openOrc(input: Input): Promise<OrcFile> {
  const { postscript, start } = readPostscript(input);
  const [major = 0, minor] = postscript.numbers(POSTSCRIPT.version);
  if (major > 0) throw new UnsupportedError(`version ${major}.${minor} of the ORC format`);
  const codec = CODECS[postscript.number(POSTSCRIPT.codec) ?? 0];
  if (!codec || codec === 'LZO') throw new UnsupportedError(`ORC compressed with ${codec ?? 'an unknown codec'}`);
  const source = {
    input,
    decompress: codec === 'none' ? undefined : await loadCodec(codec),
    blockSize: Math.min(postscript.number(POSTSCRIPT.blockSize) ?? 1 << 18, MAX_BLOCK_SIZE),
  };
  const footerLength = postscript.number(POSTSCRIPT.footerLength) ?? 0;
  const metadataLength = postscript.number(POSTSCRIPT.metadataLength) ?? 0;
  const footer = new Message(new Stream(source, start - footerLength, footerLength).rest());
  if (footer.buffers(FOOTER.encryption).length) throw new UnsupportedError('ORC files with encrypted columns');
  const root = typeTree(footer.messages(FOOTER.types));
  if (root.kind !== 'struct') throw new UnsupportedError('ORC files whose rows are not structs');
  if (root.names.join().toLowerCase() === TRANSACTIONAL_COLUMNS) {
    throw new UnsupportedError("the files of Hive's transactional tables");
  }
  return {
    source,
    root,
    stripes: footer.messages(FOOTER.stripes).map((stripe) => ({
      offset: stripe.number(STRIPE.offset) ?? 0,
      length: (stripe.number(STRIPE.indexLength) ?? 0) + (stripe.number(STRIPE.dataLength) ?? 0),
      footerLength: stripe.number(STRIPE.footerLength) ?? 0,
      rows: stripe.number(STRIPE.rows) ?? 0,
    })),
    julian: footer.number(FOOTER.calendar) !== PROLEPTIC_CALENDAR,
    writerVersion: postscript.number(POSTSCRIPT.writerVersion) ?? 0,
    statistics() {
      const metadata = new Stream(source, start - footerLength - metadataLength, metadataLength).rest();
      return new Message(metadata).messages(1).map((stripe) => stripe.messages(1));
    },
  };
}

const STREAM_KINDS = { present: 0, data: 1, length: 2, dictionary: 3, secondary: 5 };
type StreamKind = keyof typeof STREAM_KINDS;

/** The streams of one stripe. Nothing is read from one until its column is. */
export class Stripe {
  /** The zone of the machine that wrote it, where it says. */
  readonly zone: string | undefined;
  readonly #source: Source;
  readonly #encodings: readonly Message[];
  readonly #places = new Map<string, readonly [offset: number, length: number]>();

  constructor(source: Source, info: StripeInfo) {
    const footer = new Message(new Stream(source, info.offset + info.length, info.footerLength).rest());
    this.zone = footer.text(STRIPE_FOOTER.zone) || undefined;
    this.#source = source;
    this.#encodings = footer.messages(STRIPE_FOOTER.encodings);
    let { offset } = info;
    for (const stream of footer.messages(STRIPE_FOOTER.streams)) {
      const length = stream.number(3) ?? 0;
      this.#places.set(`${stream.number(2) ?? 0} ${stream.number(1) ?? 0}`, [offset, length]);
      offset += length;
    }
  }

  has({ id }: OrcType, kind: StreamKind): boolean {
    return this.#places.has(`${id} ${STREAM_KINDS[kind]}`);
  }

  /** A stream that the writer left out is empty. */
  stream({ id }: OrcType, kind: StreamKind): Stream {
    const [offset, length] = this.#places.get(`${id} ${STREAM_KINDS[kind]}`) ?? [0, 0];
    return new Stream(this.#source, offset, length);
  }

  /** Encodings 0 and 1 use the first run-length format, 2 and 3 the second. */
  integers(column: OrcType, kind: StreamKind, signed: boolean): IntegerRuns {
    return new IntegerRuns(this.stream(column, kind), signed, this.#encoding(column) < 2 ? 1 : 2);
  }

  /** Undefined for a column with no dictionary, which the even encodings are. */
  dictionarySize(column: OrcType): number | undefined {
    return this.#encoding(column) % 2 ? (this.#encodings[column.id]?.number(2) ?? 0) : undefined;
  }

  #encoding({ id }: OrcType): number {
    return this.#encodings[id]?.number(1) ?? 0;
  }
}
