/** The characters that people part fields with, and how each is written in SQL. */
export const COMMON_DELIMITERS: ReadonlyMap<string, string> = new Map([
  ['\x01', "'\\001'"],
  ['\t', "'\\t'"],
  [',', "','"],
  [';', "';'"],
  ['|', "'|'"],
  [' ', "' '"],
]);
