// What `--name=value` and `!set name value` change.
export const OUTPUT_FORMATS = ['table', 'vertical', 'csv2', 'tsv2', 'dsv', 'json', 'plain'] as const;

export interface Options {
  outputformat: (typeof OUTPUT_FORMATS)[number];
  showHeader: boolean;
  nullemptystring: boolean;
  delimiterForDSV: string;
  silent: boolean;
  showElapsedTime: boolean;
  force: boolean;
  verbose: boolean;
}

export const DEFAULT_OPTIONS: Readonly<Options> = {
  outputformat: 'table',
  showHeader: true,
  nullemptystring: false,
  delimiterForDSV: '|',
  silent: false,
  showElapsedTime: true,
  force: false,
  verbose: false,
};

/** Options of Hive's beeline that scripts often pass, and that change no value in a result. */
export const IGNORED_OPTIONS: readonly string[] = `autoCommit autosave color fastConnect headerInterval incremental
  incrementalBufferRows isolation maxColumnWidth maxHistoryRows maxWidth showDbInPrompt showNestedErrs showWarnings
  truncateTable`.split(/\s+/);

function parsed(name: keyof Options, text: string): Options[keyof Options] {
  if (name === 'delimiterForDSV') {
    if ([...text].length === 1) return text;
    throw new Error(`${name} must be one character, not "${text}".`);
  }
  const choices: readonly string[] = name === 'outputformat' ? OUTPUT_FORMATS : ['true', 'false'];
  const choice = text.toLowerCase();
  if (!choices.includes(choice)) throw new Error(`${name} must be one of ${choices.join(', ')}, not "${text}".`);
  return name === 'outputformat' ? choice : choice === 'true';
}

/** The case of the name does not matter. */
export function setOption(options: Options, given: string, text: string): void {
  const isGiven = (name: string): boolean => name.toLowerCase() === given.toLowerCase();
  const name = (Object.keys(options) as (keyof Options)[]).find(isGiven);
  if (name) Object.assign(options, { [name]: parsed(name, text) });
  else if (!IGNORED_OPTIONS.some(isGiven)) throw new Error(`There is no option ${given}: !set lists them.`);
}
