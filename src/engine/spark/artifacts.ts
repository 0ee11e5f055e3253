// A local file as the messages that upload it.
import { open } from 'node:fs/promises';
import zlib from 'node:zlib';
import type { ArtifactPart } from './messages.js';

const CHUNK_BYTES = 1 << 20;

export async function* artifactParts(name: string, path: string): AsyncGenerator<ArtifactPart> {
  const file = await open(path);
  try {
    const totalBytes = (await file.stat()).size;
    const chunks = Math.max(1, Math.ceil(totalBytes / CHUNK_BYTES));
    for (let i = 0; i < chunks; i++) {
      const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(CHUNK_BYTES), 0, CHUNK_BYTES, i * CHUNK_BYTES);
      const data = buffer.subarray(0, bytesRead);
      const chunk = { data, crc: zlib.crc32(data) };
      yield i === 0 ? { begin: { name, totalBytes, chunks, first: chunk } } : { chunk };
    }
  } finally {
    await file.close();
  }
}
