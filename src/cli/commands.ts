import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import yargs, { type Argv } from 'yargs';
import { packageRoot } from '../config/install.js';
import { status, stop } from './control.js';
import { CommandError, LAUNCH_FLAGS } from './launch-flags.js';
import { describePasswd, passwd } from './passwd.js';

const START_NOTES = `Spark's other launcher flags are accepted with a warning.

Environment:
  SKEP_DATA_DIR                  metastore, warehouse and logs (~/.skep)
  SPARK_CONF_DIR, HIVE_CONF_DIR  spark-defaults.conf and hive-site.xml
  HIVE_SERVER2_THRIFT_PORT       the port (10000)
  HIVE_SERVER2_THRIFT_BIND_HOST  the address (localhost)`;

function describeStart(parser: Argv): Argv {
  for (const [name, { type, describe }] of Object.entries(LAUNCH_FLAGS)) {
    if (describe) parser.option(name, { type, describe });
  }
  return parser.epilogue(START_NOTES);
}

/** Every command and all help. Starting itself does not come this way: see launch-flags.ts. */
export async function runCommand(args: readonly string[]): Promise<void> {
  const { version } = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8')) as { version: string };
  await yargs(args)
    .scriptName('skep')
    .usage('$0 <command>\n\nA HiveServer2-compatible Spark SQL server that needs no JVM.')
    .command('start', 'Start the server, and return once its port answers', describeStart)
    .command('stop', 'Cancel running work and stop the server', {}, stop)
    .command('status', 'Say whether the server answers; the exit code is 0 if so', {}, status)
    .command('passwd [user]', 'Add, change or remove a user of FILE authentication', describePasswd, passwd)
    .demandCommand(1, 'Name a command.')
    .strict()
    .alias('help', 'h')
    .version(version)
    .wrap(Math.min(100, process.stdout.columns ?? 100))
    .fail((message, error) => {
      throw error ?? new CommandError(`${message.replace(/\.?$/, '.')} See skep --help.`);
    })
    .parseAsync();
}
