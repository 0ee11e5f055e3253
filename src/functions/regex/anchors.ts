// Where Java's anchors hold.
import type { Anchor } from './syntax.js';

/** A letter or digit, perhaps under combining marks, or an underscore. */
const WORD_BEFORE = /(?<=[\p{L}\p{Nd}]\p{Mn}*|_)/uy;
const WORD_AFTER = /[\p{L}\p{Nd}_]|(?=\p{Mn})(?<=[\p{L}\p{Nd}]\p{Mn}*)/uy;
const UNICODE_WORD_BEFORE = /(?<=[\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}])/uy;
const UNICODE_WORD_AFTER = /[\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}]/uy;
/** A pattern with the `u` flag would start at the first half instead. */
const MID_CHARACTER = /[\udc00-\udfff]/y;

/** Each place with any line break, and with `\n` alone. None is between a `\r` and its `\n`. */
const LINE_PLACES = {
  lineStart: [/(?<=^|[\n\x85\u2028\u2029]|\r(?!\n))(?!$)/y, /(?<=^|\n)(?!$)/y],
  lineEnd: [/$|[\r\x85\u2028\u2029]|(?<!\r)\n/y, /$|\n/y],
  lastLineEnd: [/(?:\r\n|[\r\x85\u2028\u2029]|(?<!\r)\n)?$/y, /\n?$/y],
} as const;

function matchesAt(pattern: RegExp, text: string, index: number): boolean {
  pattern.lastIndex = index;
  return pattern.test(text);
}

/** `from` is where the last match ended. */
export function anchorTest({
  place,
  unixLines,
  unicode,
}: Anchor): (text: string, index: number, from: number) => boolean {
  switch (place) {
    case 'start':
      return (_, index) => index === 0;
    case 'end':
      return (text, index) => index === text.length;
    case 'lastMatch':
      return (_, index, from) => index === from;
    case 'boundary':
    case 'inside': {
      const [before, after] = unicode ? [UNICODE_WORD_BEFORE, UNICODE_WORD_AFTER] : [WORD_BEFORE, WORD_AFTER];
      const isBoundary = (text: string, index: number): boolean =>
        !matchesAt(MID_CHARACTER, text, index) && matchesAt(before, text, index) !== matchesAt(after, text, index);
      return (text, index) => isBoundary(text, index) === (place === 'boundary');
    }
    default: {
      const pattern = LINE_PLACES[place][unixLines ? 1 : 0];
      return (text, index) => matchesAt(pattern, text, index);
    }
  }
}
