/** The characters that people part fields with, and how each is written in SQL. */
export const COMMON_DELIMITERS: ReadonlyMap<string, string> = new Map([
  ['\x01', "'\\001'"],
  ['\t', "'\\t'"],
  [',', "','"],
  [';', "';'"],
  ['|', "'|'"],
  [' ', "' '"],
]);

/** The SQL of another delimiter that plainly parts these lines, none of which has the expected one. */
export function otherDelimiter(lines: readonly string[], expected: string, columnCount: number): string | undefined {
  if (columnCount < 2 || lines.some((line) => line.includes(expected))) return undefined;
  return [...COMMON_DELIMITERS].find(([delimiter]) => {
    const parts = (line: string): boolean =>
      delimiter === ' ' ? line.split(' ').length === columnCount : line.includes(delimiter);
    return lines.filter(parts).length > lines.length * 0.75;
  })?.[1];
}
