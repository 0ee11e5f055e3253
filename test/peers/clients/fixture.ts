import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached, mavenJar, mustRun, run, sparkHome } from '../../support/peers.js';

const COLUMNS = {
  c_boolean: 'true',
  c_tinyint: '1Y',
  c_smallint: '2S',
  c_int: '3',
  c_bigint: '4000000000L',
  c_float: '0.5F',
  c_double: '0.25D',
  c_decimal: '12.34',
  c_string: "'bee'",
  c_binary: "X'4142'",
  c_date: "DATE'2020-01-02'",
  c_timestamp: "TIMESTAMP'2020-01-02 03:04:05.5'",
  c_array: 'array(1, 2)',
  c_map: "map('k', 1)",
  c_struct: "named_struct('a', 1)",
};

export const COLUMN_NAMES = Object.keys(COLUMNS);

/** `zoo.every` has a row with a value of each type, then a row of NULLs. `zoo.some` is a view. */
export async function fillZoo(server) {
  const client = await server.open();
  const cells = Object.entries(COLUMNS).map(([name, sql]) => `if(id = 0, ${sql}, NULL) AS ${name}`);
  await client.query('CREATE DATABASE zoo');
  await client.query(`CREATE TABLE zoo.every AS SELECT ${cells} FROM range(2)`);
  await client.query('CREATE VIEW zoo.some AS SELECT c_int FROM zoo.every');
}

export const clientFile = (name) => new URL(name, import.meta.url).pathname;

/** Hive 0.12 has no self-contained jar, and some of what its POMs name is no longer published. */
const HIVE_0_12 = [
  ...['beeline', 'jdbc', 'service', 'exec', 'metastore'].map((part) => `org.apache.hive:hive-${part}:0.12.0`),
  'org.apache.hadoop:hadoop-core:1.2.1',
  'org.apache.thrift:libfb303:0.9.0',
  'org.apache.httpcomponents:httpclient:4.1.3',
  'org.apache.httpcomponents:httpcore:4.1.3',
  'commons-logging:commons-logging:1.1.1',
  'commons-cli:commons-cli:1.2',
  'commons-io:commons-io:2.4',
  'org.slf4j:slf4j-api:1.6.1',
  'jline:jline:0.9.94',
];

function copyJars(folder) {
  const exclusions = '<exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions>';
  const tags = (coordinates) => {
    const [group, artifact, version] = coordinates.split(':');
    return `<groupId>${group}</groupId><artifactId>${artifact}</artifactId><version>${version}</version>`;
  };
  const dependencies = HIVE_0_12.map((each) => `<dependency>${tags(each)}${exclusions}</dependency>`).join('');
  const project = `<modelVersion>4.0.0</modelVersion>${tags('skep:peers:0')}<dependencies>${dependencies}</dependencies>`;
  writeFileSync(join(folder, 'pom.xml'), `<project>${project}</project>`);
  return mustRun('mvn', ['-B', '-q', 'dependency:copy-dependencies', '-DoutputDirectory=.'], { cwd: folder });
}

export async function driverClassPath(version) {
  if (version === '0.12') return join(await cached('hive-0.12', HIVE_0_12, copyJars), '*');
  if (version === '2.3') return join(await sparkHome(), 'jars', '*');
  return mavenJar(`org.apache.hive:hive-jdbc:${version}:jar:standalone`);
}

/** Runs JdbcProbe.java, and resolves to what it found, by label. */
export async function jdbc(version, args, { flags = [], env } = {}) {
  const java = ['-XX:TieredStopAtLevel=1', '-Duser.timezone=UTC', ...flags, '-cp', await driverClassPath(version)];
  const { code, stdout, stderr } = await run('java', [...java, clientFile('JdbcProbe.java'), ...args], {
    env: { ...process.env, ...env },
  });
  if (code !== 0) throw new Error(`${stdout.slice(-2000)}\n${stderr.slice(0, 5000)}`);
  return Object.fromEntries([...stdout.matchAll(/^probe (\S+) (.*)$/gm)].map(([, label, value]) => [label, value]));
}
