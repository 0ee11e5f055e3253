// Block decompression, through libraries that load on first use.
import { brotliDecompressSync, inflateRawSync } from 'node:zlib';
import { bytesOf } from './bytes.js';

export type BlockCodec = 'deflate' | 'snappy' | 'lz4' | 'zstd' | 'brotli';

/** `limit` is the most that the block can hold; LZ4's blocks do not say. */
export type Decompress = (block: Buffer, limit: number) => Buffer;

/** The largest block that ORC allows. */
const MAX_WASM_BLOCK = 1 << 23;

/** zstddec is the faster, but it allocates the whole limit and answers a damaged block with no bytes. */
async function loadZstd(): Promise<Decompress> {
  const [{ decompress }, { ZSTDDecoder }] = await Promise.all([import('fzstd'), import('zstddec')]);
  const wasm = new ZSTDDecoder();
  await wasm.init();
  return (block, limit) => {
    const quick = limit > 0 && Math.max(limit, block.length) <= MAX_WASM_BLOCK ? wasm.decode(block, limit) : undefined;
    return bytesOf(quick?.length ? quick : decompress(block));
  };
}

export async function loadCodec(codec: BlockCodec): Promise<Decompress> {
  switch (codec) {
    case 'deflate':
      return (block, limit) => inflateRawSync(block, { maxOutputLength: limit, chunkSize: 1 << 18 });
    case 'brotli':
      return (block, limit) => brotliDecompressSync(block, { maxOutputLength: limit });
    case 'snappy': {
      const { uncompressSync } = await import('snappy');
      return (block) => uncompressSync(block, { asBuffer: true }) as Buffer;
    }
    case 'lz4': {
      const { uncompressSync } = await import('lz4-napi');
      return (block, limit) => uncompressSync(Buffer.concat([bytesOf(Uint32Array.of(limit)), block]));
    }
    case 'zstd':
      return loadZstd();
  }
}
