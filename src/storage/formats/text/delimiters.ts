/** The characters that people part fields with, and how each is written in SQL. */
export const COMMON_DELIMITERS: ReadonlyMap<string, string> = new Map([
  ['\x01', "'\\001'"],
  ['\t', "'\\t'"],
  [',', "','"],
  [';', "';'"],
  ['|', "'|'"],
  [' ', "' '"],
]);

export const hasOnlyDecimalCommas = (lines: readonly string[]): boolean =>
  !lines.some((line) => /(?<!\d),|,(?!\d)/.test(line));

/** The SQL of another delimiter that plainly parts these lines, when the expected one does not. */
export function otherDelimiter(lines: readonly string[], expected: string, columnCount: number): string | undefined {
  const present = lines.some((line) => line.includes(expected));
  const inNumbers =
    expected === ',' && hasOnlyDecimalCommas(lines) && lines.every((line) => line.split(',').length < columnCount);
  if (columnCount < 2 || (present && !inNumbers)) return undefined;
  return [...COMMON_DELIMITERS].find(([delimiter]) => {
    const parts = (line: string): boolean =>
      delimiter === ' ' || present ? line.split(delimiter).length === columnCount : line.includes(delimiter);
    return lines.filter(parts).length > lines.length * 0.75;
  })?.[1];
}
