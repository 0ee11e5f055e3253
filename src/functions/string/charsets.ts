// Java's character sets.
import { SkepError, UnsupportedError } from '../../types/errors.js';

/** Each returns undefined for input it cannot convert, unless `lenient`. */
interface Charset {
  encode(text: string, lenient: boolean): Uint8Array | undefined;
  decode(bytes: Uint8Array, lenient: boolean): string | undefined;
}

function decodeWith(label: string, bytes: Uint8Array, lenient: boolean): string | undefined {
  const decoder = new TextDecoder(label, { fatal: !lenient, ignoreBOM: true });
  try {
    return decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

const singleByte = (beyond: RegExp): Charset => ({
  encode: (text, lenient) =>
    lenient || text.search(beyond) < 0 ? Buffer.from(text.replace(beyond, '?'), 'latin1') : undefined,
  decode: (bytes, lenient) => {
    const text = Buffer.from(bytes).toString('latin1');
    return lenient || text.search(beyond) < 0 ? text.replace(beyond, '\ufffd') : undefined;
  },
});

const UTF_16BE: Charset = {
  encode: (text) => Buffer.from(text, 'utf16le').swap16(),
  decode: (bytes, lenient) => decodeWith('utf-16be', bytes, lenient),
};

const UTF_16: Charset = {
  encode: (text, lenient) => UTF_16BE.encode(text && `\ufeff${text}`, lenient),
  decode: (bytes, lenient) =>
    decodeWith(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-16be', bytes, lenient)?.replace(
      /^\ufeff/,
      '',
    ),
};

const UTF_32: Charset = {
  encode: (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0) ?? 0).buffer).swap32(),
  decode: (bytes, lenient) => {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const isLittle = bytes.length >= 4 && view.getUint32(0, true) === 0xfeff;
    let text = '';
    for (let i = 0; i < bytes.length; i += 4) {
      const code = i + 4 <= bytes.length ? view.getUint32(i, isLittle) : Infinity;
      if (code > 0x10ffff && !lenient) return undefined;
      text += String.fromCodePoint(code > 0x10ffff ? 0xfffd : code);
    }
    return text.replace(/^\ufeff/, '');
  },
};

const STANDARD = new Map<string, Charset>([
  ['us-ascii', singleByte(/[\u0080-\u{10ffff}]/gu)],
  ['iso-8859-1', singleByte(/[\u0100-\u{10ffff}]/gu)],
  ['utf-8', { encode: (text) => Buffer.from(text), decode: (bytes, lenient) => decodeWith('utf-8', bytes, lenient) }],
  ['utf-16', UTF_16],
  ['utf-16be', UTF_16BE],
  [
    'utf-16le',
    {
      encode: (text) => Buffer.from(text, 'utf16le'),
      decode: (bytes, lenient) => decodeWith('utf-16le', bytes, lenient),
    },
  ],
  ['utf-32', UTF_32],
]);

const ALIASES = new Map([
  ['utf8', 'utf-8'],
  ['utf16', 'utf-16'],
  ['ascii', 'us-ascii'],
  ['latin1', 'iso-8859-1'],
]);

/** Node decodes the legacy character sets, but does not encode them. */
function legacyCharset(name: string): Charset | undefined {
  try {
    const { encoding } = new TextDecoder(name);
    return {
      decode: (bytes, lenient) => decodeWith(encoding, bytes, lenient),
      encode: () => {
        throw new UnsupportedError(`encoding text as ${name}`);
      },
    };
  } catch {
    return undefined;
  }
}

export function charsetOf(name: string, allowLegacy: boolean): Charset {
  const key = name.toLowerCase();
  const charset =
    STANDARD.get(key) ?? (allowLegacy ? (STANDARD.get(ALIASES.get(key) ?? '') ?? legacyCharset(name)) : undefined);
  if (charset) return charset;
  const detail = `The character set must be one of ${[...STANDARD.keys()].join(', ')}, not '${name}'.`;
  throw new SkepError('INVALID_PARAMETER_VALUE.CHARSET', detail);
}
