// Scans of Hive text.
import { separatorAt, type TextLayout, textLayout } from '../../../storage/formats/hive/layout.js';
import { recordOptions } from '../../../storage/formats/hive/records.js';
import type { Options } from '../../../storage/formats/options.js';
import type { DelimitedPlan } from '../../../storage/formats/text/delimited-survey.js';
import { isUtf8Name } from '../../../storage/formats/text/encoding.js';
import type { DataType } from '../../../types/data-type.js';
import { at } from '../../../types/errors.js';
import type { FileScan, FormatIo, ReadRequest } from './contract.js';
import { machineZone } from './decode/job.js';
import { decodeFiles } from './decode/scan.js';
import { arePlainMarks, booleanSql, delimitedSql, PLAIN_SHAPES, type Shapes, shapedSql } from './delimited-read.js';
import { readSurveyed } from './surveyed-read.js';

const SHAPES: Shapes = { ...PLAIN_SHAPES, timestamp: 'timestamp', timestamp_ntz: 'timestamp' };

/** Undefined when the table's options or the wanted types rule DuckDB's reader out. */
function surveyPlan({ schema, wanted }: ReadRequest, layout: TextLayout, options: Options): DelimitedPlan | undefined {
  const { header, footer, lineSep, encoding = 'utf-8' } = recordOptions(options);
  const delimiter = separatorAt(layout, 0);
  const { nullText } = layout;
  const plainLines = footer === 0 && lineSep === undefined && isUtf8Name(encoding) && !layout.lastColumnTakesRest;
  const plainTypes = wanted.every((position) => SHAPES[at(schema, position).type.kind]);
  if (!plainLines || !plainTypes || !arePlainMarks(delimiter, nullText)) return undefined;
  const shapes = schema.map(({ type }) => SHAPES[type.kind] ?? 'any');
  return { delimiter, special: layout.escape ?? '', nullText, header, shapes };
}

function fieldSql(text: string, type: DataType, { shortBooleans }: TextLayout): string {
  if (type.kind === 'string' && type.bound) {
    const { flavor, length } = type.bound;
    return flavor === 'char' ? `rpad(${text}, ${length}, ' ')` : `left(${text}, ${length})`;
  }
  if (type.kind === 'boolean' && shortBooleans) return booleanSql(text, "'true', 't', '1'", "'false', 'f', '0'");
  return shapedSql(text, type, machineZone());
}

export function readHiveText(request: ReadRequest, options: Options, io: FormatIo): Promise<FileScan> {
  const layout = textLayout(options);
  const plan = surveyPlan(request, layout, options);
  if (!plan) return decodeFiles(request, io);
  const field = (text: string, type: DataType): string => fieldSql(text, type, layout);
  return readSurveyed(request, plan, (regular, survey) => delimitedSql(regular, plan, survey, field), io);
}
