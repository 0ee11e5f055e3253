import type { DataFile } from './files.js';
import { readHead } from './text/compression.js';

export type BinaryFormat = 'parquet' | 'orc' | 'avro' | 'SequenceFile' | 'RCFile' | 'zip';

/** A line of text may well begin with `ORC` or `PAR1`, so the magic at a file's start is never enough. */
export async function binaryFormatOf(
  { path, size }: Pick<DataFile, 'path' | 'size'>,
  head: Buffer,
): Promise<BinaryFormat | undefined> {
  const start = head.toString('latin1');
  const ending = async (): Promise<string> => (await readHead(path, Math.max(4, size - 4))).toString('latin1');
  if (start.startsWith('PAR1') && (start[4] === '\x15' || (await ending()) === 'PAR1')) return 'parquet';
  if (start.startsWith('ORC') && /^ORC[^\r\n]$/.test(await ending())) return 'orc';
  if (start.startsWith('Obj\x01') && start.includes('avro.')) return 'avro';
  if (start.startsWith('SEQ\x06') && start.includes('org.')) return 'SequenceFile';
  if (start.startsWith('RCF\x01') && start.includes('\0')) return 'RCFile';
  return start.startsWith('PK\x03\x04') && start.includes('\0') ? 'zip' : undefined;
}
