// The flags of Spark's launcher. They are read without yargs, whose loading would slow every start.
import { parseArgs } from 'node:util';
import type { Pair } from '../config/files.js';

export interface LaunchFlags {
  readonly overrides: readonly Pair[];
  readonly propertiesFile: string | undefined;
  readonly keepDefaults: boolean;
  readonly foreground: boolean;
  readonly warnings: readonly string[];
}

interface Flag {
  readonly type: 'string' | 'boolean';
  readonly short?: string;
  /** A flag with none is accepted with a warning. */
  readonly describe?: string;
  /** The setting that it stands for. */
  readonly key?: string;
}

const IGNORED_VALUES = `name class deploy-mode jars packages exclude-packages repositories files py-files archives queue
  driver-java-options driver-library-path driver-class-path driver-cores executor-memory executor-cores num-executors
  total-executor-cores proxy-user principal keytab`.split(/\s+/);

export const LAUNCH_FLAGS: Readonly<Record<string, Flag>> = {
  hiveconf: { type: 'string', describe: 'A setting, as key=value; may be repeated' },
  conf: { type: 'string', short: 'c', describe: 'The same as --hiveconf' },
  'properties-file': { type: 'string', describe: 'A file to read in place of conf/spark-defaults.conf' },
  'load-spark-defaults': { type: 'boolean', describe: 'Read spark-defaults.conf as well as --properties-file' },
  master: { type: 'string', key: 'spark.master', describe: 'local[N] runs queries on N threads' },
  'driver-memory': { type: 'string', key: 'spark.driver.memory', describe: "The engine's memory limit, such as 4g" },
  remote: { type: 'string', key: 'spark.remote', describe: 'The sc:// URL of a Spark Connect server' },
  foreground: { type: 'boolean', describe: 'Stay in the foreground, as SPARK_NO_DAEMONIZE=1 does' },
  verbose: { type: 'boolean', short: 'v' },
  supervise: { type: 'boolean' },
  ...Object.fromEntries(IGNORED_VALUES.map((name) => [name, { type: 'string' }])),
};

/** A mistake on the command line, or a state that the command cannot act on. */
export class CommandError extends Error {}

const misuse = (problem: string): CommandError => new CommandError(`${problem} See skep start --help.`);

export function parsePair(flag: string, text: string): Pair {
  const equals = text.indexOf('=');
  if (equals < 1) throw misuse(`${flag} takes key=value, not "${text}".`);
  return [text.slice(0, equals).trim(), text.slice(equals + 1)];
}

export function parseLaunchFlags(argv: readonly string[]): LaunchFlags {
  const args = argv.map((arg) => (arg === '-hiveconf' ? '--hiveconf' : arg));
  const { tokens, values } = parseArgs({ args, options: LAUNCH_FLAGS, strict: false, tokens: true });
  const overrides: Pair[] = [];
  const warnings: string[] = [];
  for (const token of tokens) {
    if (token.kind !== 'option') throw misuse(`Unexpected argument "${args[token.index]}".`);
    const { name, rawName, value } = token;
    const flag = Object.hasOwn(LAUNCH_FLAGS, name) ? LAUNCH_FLAGS[name] : undefined;
    if (!flag) throw misuse(`Unknown option ${rawName}.`);
    if (flag.type === 'string' && value === undefined) throw misuse(`${rawName} needs a value.`);
    if (!flag.describe) warnings.push(`${rawName} means nothing to Skep, and is ignored.`);
    else if (flag.key) overrides.push([flag.key, value ?? '']);
    else if (name === 'conf' || name === 'hiveconf') overrides.push(parsePair(rawName, value ?? ''));
  }
  const propertiesFile = values['properties-file'];
  return {
    overrides,
    propertiesFile: typeof propertiesFile === 'string' ? propertiesFile : undefined,
    keepDefaults: values['load-spark-defaults'] !== undefined,
    foreground: values.foreground !== undefined || process.env.SPARK_NO_DAEMONIZE !== undefined,
    warnings,
  };
}
