// Parquet footers, read once per version of a file.
import { open } from 'node:fs/promises';
import { UnsupportedError } from '../../../types/errors.js';
import { ByteReader } from '../bytes.js';
import { type DataFile, FileFacts, fileError, mapLimited, readRange } from '../files.js';
import { FOOTER, MAGIC, SPARK_SCHEMA_KEY, SPARK_VERSION_KEY } from './codes.js';
import { readStruct } from './compact.js';
import { type StoredField, storedFields } from './schema.js';

/** All that decides how a file is read. Files that agree on it mostly share one object. */
export interface Layout {
  readonly fields: readonly StoredField[];
  readonly sparkSchema?: string;
  /** Whether its dates, and its INT96 timestamps, are in the Julian calendar; absent when the file does not say. */
  readonly julian?: { readonly datetimes: boolean; readonly int96: boolean; readonly zone?: string };
  readonly byParquetMr: boolean;
}

export interface Footer {
  readonly rows: number;
  readonly layout: Layout;
}

const footers = new FileFacts<Footer>(200_000);
const layouts = new Map<string, Layout>();
const MAX_LAYOUTS = 1000;
const TAIL_SIZE = 8;

function share(layout: Layout): Layout {
  const key = JSON.stringify(layout);
  const known = layouts.get(key);
  if (known) return known;
  if (layouts.size >= MAX_LAYOUTS) layouts.clear();
  layouts.set(key, layout);
  return layout;
}

function parseFooter(bytes: Buffer): Footer {
  const footer = readStruct(new ByteReader(bytes), FOOTER.rowGroups);
  const metadata = new Map(footer.structs(FOOTER.metadata).map((entry) => [entry.text(1), entry.text(2)]));
  const version = metadata.get(SPARK_VERSION_KEY);
  const julian = (fixedIn: string, key: string): boolean =>
    (version ?? '').localeCompare(fixedIn, 'en', { numeric: true }) < 0 || metadata.has(`org.apache.spark.${key}`);
  return {
    rows: footer.number(FOOTER.rows) ?? 0,
    layout: share({
      fields: storedFields(footer.structs(FOOTER.schema)),
      sparkSchema: metadata.get(SPARK_SCHEMA_KEY),
      byParquetMr: footer.text(FOOTER.createdBy)?.startsWith('parquet-mr') ?? false,
      ...(version && {
        julian: {
          datetimes: julian('3.0', 'legacyDateTime'),
          int96: julian('3.1', 'legacyINT96'),
          zone: metadata.get('org.apache.spark.timeZone'),
        },
      }),
    }),
  };
}

async function loadFooter({ path, size }: DataFile): Promise<Footer> {
  const handle = await open(path);
  try {
    const tail = size > TAIL_SIZE ? await readRange(handle, size - TAIL_SIZE, TAIL_SIZE) : Buffer.alloc(TAIL_SIZE);
    const magic = tail.toString('latin1', 4);
    if (magic === 'PARE') throw new UnsupportedError('encrypted Parquet');
    const length = tail.readUInt32LE();
    if (magic !== MAGIC || length > size - TAIL_SIZE) throw new Error('it is not a Parquet file, or is cut short');
    return parseFooter(await readRange(handle, size - TAIL_SIZE - length, length));
  } finally {
    await handle.close();
  }
}

export function readFooters(files: readonly DataFile[], signal?: AbortSignal): Promise<Footer[]> {
  return mapLimited(files, 8, async (file) => {
    signal?.throwIfAborted();
    try {
      return footers.get(file) ?? footers.set(file, await loadFooter(file));
    } catch (error) {
      throw fileError(file.path, error, 'CANNOT_READ_FILE_FOOTER');
    }
  });
}
