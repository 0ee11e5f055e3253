/** Controls, and the marks that reorder the text around them. A line feed is left to the caller. */
const UNPRINTABLE = /[^\P{Cc}\n]|[\u2028-\u202e\u2066-\u2069]/gu;

const NAMED: Readonly<Record<string, string>> = { '\t': '\\t', '\r': '\\r' };

function escaped(char: string): string {
  const code = char.charCodeAt(0).toString(16);
  return NAMED[char] ?? (code.length > 2 ? `\\u${code}` : `\\x${code.padStart(2, '0')}`);
}

/** Text that cannot steer a terminal: control characters other than the line feed become escapes such as `\x1b`. */
export const printable = (text: string): string => text.replace(UNPRINTABLE, escaped);

export const printableLine = (text: string): string => printable(text).replaceAll('\n', '\\n');
