// ALTER TABLE … CONCATENATE: the small files of each partition become one.
import { randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { Table } from '../../catalog/catalog.js';
import { tableLabel } from '../../catalog/errors.js';
import type { Name } from '../../sql/ast/expression.js';
import type { PartitionSpec } from '../../sql/ast/table-statement.js';
import { retrying } from '../../storage/errors.js';
import { formatKind } from '../../storage/formats/kinds.js';
import type { Transaction } from '../../storage/transaction.js';
import { UnsupportedError } from '../../types/errors.js';
import type { StatementContext } from '../session.js';
import { currentRecord, existingTable, withLocks, withTransaction } from '../table/change.js';
import { formatOf, isCompressed } from '../table/layout.js';
import { matchingPartitions, partitionNotFound, resolveSpec } from '../table/partitions.js';
import { stagedFolder, writableFolder } from '../table/places.js';
import { narrowed, type PinnedFile, type Slice, withSnapshot } from '../table/scan/snapshot.js';
import { scannedRows } from './columns.js';
import { replaceFiles } from './publish.js';
import { checkAllDeclared, checkUnfiltered } from './rewritable.js';
import { fileName } from './splitting.js';
import { type StagedFile, stageRows } from './stage.js';

const SMALL_BYTES = 64 * 2 ** 20;
const NEWLINE = 10;

async function* joinedLines(files: readonly PinnedFile[]): AsyncGenerator<Uint8Array> {
  for (const { link, path } of files) {
    let last: number | undefined;
    for await (const chunk of createReadStream(link) as AsyncIterable<Buffer>) {
      if (last === undefined && /^(efbbbf|fffe|feff)/.test(chunk.toString('hex', 0, 3))) {
        throw new UnsupportedError(`CONCATENATE of ${path}, which starts with a byte order mark`);
      }
      last = chunk.at(-1);
      yield chunk;
    }
    if (last !== NEWLINE) yield Uint8Array.of(NEWLINE);
  }
}

/** Text is joined byte for byte, since decoding it would turn what does not fit the columns into NULLs for good. */
async function joinText(
  table: Table,
  { partition, files }: Slice,
  tx: Transaction,
  ctx: StatementContext,
): Promise<StagedFile> {
  const format = formatOf(table, partition);
  const settings = Object.keys({ ...table.properties, ...format.options });
  const isFramed = settings.some((key) =>
    /^(skip\.|header$|multiline$|wholetext$|linesep$|textinputformat\.)|encoding$|^charset$/i.test(key),
  );
  if (isFramed || table.bucketing || formatKind(format) === 'module') {
    throw new UnsupportedError(
      `CONCATENATE of ${tableLabel(table)}, whose text files have headers, buckets or an encoding of their own`,
      'INSERT OVERWRITE the table from itself.',
    );
  }
  const path = tx.newPath(await writableFolder(table, ctx, partition));
  await pipeline(joinedLines(files), createWriteStream(path), { signal: ctx.signal });
  tx.written(path);
  return {
    path,
    name: fileName(table, randomUUID(), { task: 0, sequence: 0 }),
    values: partition?.values ?? [],
    format,
  };
}

async function merge(table: Table, slices: readonly Slice[], tx: Transaction, ctx: StatementContext): Promise<void> {
  const staged: StagedFile[] = [];
  const [rewritten, joined]: [string[], string[]] = [[], []];
  for (const { partition, files: all } of slices) {
    const isText = !['parquet', 'orc', 'avro'].includes(formatKind(formatOf(table, partition)));
    const files = all.filter(({ size, path }) => size < SMALL_BYTES && !(isText && isCompressed(path)));
    if (files.length < 2) continue;
    const paths = files.map(({ path }) => path);
    for (const path of paths) (isText ? joined : rewritten).push(path);
    if (isText) staged.push(await joinText(table, { partition, files }, tx, ctx));
    else await checkAllDeclared(table, formatOf(table, partition), paths, ctx);
  }
  const rows = rewritten.length
    ? await stageRows({ table, statics: [] }, scannedRows(narrowed(table, rewritten), ctx), tx, ctx)
    : [];
  if (rewritten.length + joined.length > 0)
    await replaceFiles(table, [...rewritten, ...joined], [...staged, ...rows], tx, ctx);
}

export function concatenate(name: Name, spec: PartitionSpec, ctx: StatementContext): Promise<void> {
  return retrying(async () => {
    const found = await existingTable(name, 'ALTER TABLE', ctx);
    checkUnfiltered(found);
    const values = await resolveSpec(found, spec, ctx);
    await ctx.admit?.();
    await withTransaction(ctx, (tx) =>
      withLocks([found], ctx, async () => {
        const table = await currentRecord(found, ctx);
        await stagedFolder(table, tx, ctx);
        await withSnapshot(table, ctx, { choose: () => matchingPartitions(table, values, ctx) }, (slices) => {
          if (slices.length === 0 && spec.length > 0) throw partitionNotFound(table, values);
          return merge(table, slices, tx, ctx);
        });
      }),
    );
  });
}
