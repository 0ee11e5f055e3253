// Spark's `text` source: a row for each line, or for each file.
import { lineSepOf, Options } from '../../../../storage/formats/options.js';
import { readLines, readWholeText } from '../../../../storage/formats/text/lines.js';
import type { Decoder } from './job.js';

export const text: Decoder = {
  async open(job) {
    const options = new Options(job.format);
    const source = { encoding: options.text('encoding'), encodingOption: 'encoding', lineSep: lineSepOf(options) };
    const wholeText = options.flag('wholetext');
    return async (split, spool) => {
      if (!wholeText) {
        for await (const lines of readLines(split, source)) for (const line of lines) spool.addRow([line]);
      } else if (split.start === 0) {
        spool.addRow([await readWholeText(split, source)]);
      }
    };
  },
};
