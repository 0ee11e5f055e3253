// Java's named classes of characters.
import { UnsupportedError } from '../../types/errors.js';
import { ANY, type CharSet, listed, unicodeSet } from './char-set.js';

const WORD = String.raw`\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}`;
const GRAPHIC = String.raw`\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}\p{Co}`;

/** Each POSIX class in ASCII, and under the flag `U`. */
const POSIX = new Map<string, readonly [ascii: string, unicode: string]>(
  Object.entries({
    Lower: ['a-z', '\\p{Lowercase}'],
    Upper: ['A-Z', '\\p{Uppercase}'],
    ASCII: ['\0-\x7f', '\\p{ASCII}'],
    Alpha: ['a-zA-Z', '\\p{Alphabetic}'],
    Digit: ['0-9', '\\p{Nd}'],
    Alnum: ['a-zA-Z0-9', '\\p{Alphabetic}\\p{Nd}'],
    Punct: ['!-/:-@[-`{-~', '\\p{P}'],
    Graph: ['!-~', GRAPHIC],
    Print: [' -~', `${GRAPHIC}\\p{Zs}`],
    Blank: [' \t', '\\p{Zs}\\t'],
    Cntrl: ['\0-\x1f\x7f', '\\p{Cc}'],
    XDigit: ['0-9a-fA-F', '\\p{Nd}\\p{Hex_Digit}'],
    Space: [' \t-\r', '\\p{White_Space}'],
  } as const),
);

/** What may follow `Is`, in lower case and without underscores. */
const PROPERTIES = new Map([
  ...[...POSIX].map(([name, [, unicode]]) => [name.toLowerCase(), unicode] as const),
  ...Object.entries({
    alphabetic: '\\p{Alphabetic}',
    assigned: '\\p{Assigned}',
    control: '\\p{Cc}',
    hexdigit: '\\p{Nd}\\p{Hex_Digit}',
    ideographic: '\\p{Ideographic}',
    joincontrol: '\\p{Join_Control}',
    letter: '\\p{L}',
    lowercase: '\\p{Lowercase}',
    noncharactercodepoint: '\\p{Noncharacter_Code_Point}',
    punctuation: '\\p{P}',
    titlecase: '\\p{Lt}',
    uppercase: '\\p{Uppercase}',
    whitespace: '\\p{White_Space}',
    word: WORD,
  }),
]);

const JAVA_NAMES = new Map(
  Object.entries({
    L1: '\\0-\\xff',
    LD: '\\p{L}\\p{Nd}',
    javaAlphabetic: '\\p{Alphabetic}',
    javaDefined: '\\p{Assigned}',
    javaDigit: '\\p{Nd}',
    javaIdeographic: '\\p{Ideographic}',
    javaISOControl: '\\p{Cc}',
    javaLetter: '\\p{L}',
    javaLetterOrDigit: '\\p{L}\\p{Nd}',
    javaLowerCase: '\\p{Lowercase}',
    javaSpaceChar: '\\p{Z}',
    javaTitleCase: '\\p{Lt}',
    javaUpperCase: '\\p{Uppercase}',
    javaWhitespace: String.raw`\t-\r\x1c-\x20\u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000`,
  }),
);

/** JavaScript knows no Unicode blocks, so these are the usual ones. */
const BLOCKS = new Map(
  Object.entries({
    basiclatin: '\0-\x7f',
    latin1supplement: '\x80-\xff',
    combiningdiacriticalmarks: '\u0300-\u036f',
    greek: '\u0370-\u03ff',
    cyrillic: '\u0400-\u04ff',
    hebrew: '\u0590-\u05ff',
    arabic: '\u0600-\u06ff',
    devanagari: '\u0900-\u097f',
    thai: '\u0e00-\u0e7f',
    generalpunctuation: '\u2000-\u206f',
    hiragana: '\u3040-\u309f',
    katakana: '\u30a0-\u30ff',
    cjkunifiedideographs: '\u4e00-\u9fff',
    hangulsyllables: '\uac00-\ud7af',
    emoticons: '\u{1f600}-\u{1f64f}',
  }),
);

const loose = (name: string): string => name.toLowerCase().replace(/[ _-]/g, '');

const scriptSource = (name: string): string =>
  `\\p{sc=${name.toLowerCase().replace(/(?<=^|_)./g, (letter) => letter.toUpperCase())}}`;

const categorySource = (name: string): string | undefined =>
  /^[A-Z][a-zC]?$/.test(name) ? `\\p{gc=${name}}` : JAVA_NAMES.get(name);

function sourceOf(name: string): string | undefined {
  const [, key = '', value = ''] = /^(Is|\w+=|)(\w*)$/.exec(name) ?? [];
  if (/^(sc|script)=$/i.test(key)) return scriptSource(value);
  if (/^((gc|general_category)=)?$/i.test(key)) return categorySource(value);
  return key === 'Is' ? (PROPERTIES.get(loose(value)) ?? categorySource(value) ?? scriptSource(value)) : undefined;
}

export interface ClassFlags {
  readonly unicode: boolean;
  readonly ignoreCase: boolean;
}

/** `\p{name}`; undefined for a name that Java does not know. */
export function namedClass(name: string, { unicode, ignoreCase }: ClassFlags): CharSet | undefined {
  if (name === 'all') return ANY;
  const block = /^(?:In|blk=|block=)(.*)$/.exec(name)?.[1];
  if (block !== undefined) {
    const range = BLOCKS.get(loose(block));
    if (range) return listed(range);
    throw new UnsupportedError(`the Unicode block ${block} in a regular expression`, 'Write its range instead.');
  }
  const posix = POSIX.get(name);
  if (posix && !unicode) return listed(ignoreCase && /^(Lower|Upper)$/.test(name) ? 'a-zA-Z' : posix[0]);
  const source = posix?.[1] ?? sourceOf(name);
  if (source === undefined) return undefined;
  try {
    return unicodeSet(ignoreCase ? source.replace(/gc=L[ult]/, 'LC').replace(/(Low|Upp)ercase/, 'Cased') : source);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

export const VERTICAL_SPACE = listed('\n-\r\x85\u2028\u2029');

/** `\d`, `\s`, `\w`, `\h` and `\v`. */
export function shorthandClass(letter: string, unicode: boolean): CharSet | undefined {
  if (letter === 'h') return listed(' \t\xa0\u1680\u180e\u2000-\u200a\u202f\u205f\u3000');
  if (letter === 'v') return VERTICAL_SPACE;
  if (letter === 'w') return unicode ? unicodeSet(WORD) : listed('a-zA-Z0-9_');
  if (letter !== 'd' && letter !== 's') return undefined;
  return namedClass(letter === 'd' ? 'Digit' : 'Space', { unicode, ignoreCase: false });
}
