// Hive's JDBC drivers, installed on first use. The benchmark uses this too, so it does not import vitest.
import { readdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { packageRoot } from '../../src/config/install.js';
import { cached, mavenJar, mustRun, run, sparkHome } from './peers.js';

const PROBE = join(packageRoot, 'test', 'support', 'JdbcProbe.java');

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
  const driver = await mavenJar(`org.apache.hive:hive-jdbc:${version}:jar:standalone`);
  if (version !== '4.0.0') return driver;
  // This "standalone" jar lacks some of the Hadoop classes that it loads.
  const jars = join(await sparkHome(), 'jars');
  const hadoop = readdirSync(jars).filter((name) => name.startsWith('hadoop-client-'));
  return [driver, ...hadoop.map((name) => join(jars, name))].join(delimiter);
}

/** Runs JdbcProbe.java, and resolves to what it found, by label. */
export async function jdbc(version, args, { flags = [], env } = {}) {
  const java = ['-XX:TieredStopAtLevel=1', '-Duser.timezone=UTC', ...flags, '-cp', await driverClassPath(version)];
  const { code, stdout, stderr } = await run('java', [...java, PROBE, ...args], {
    env: { ...process.env, ...env },
  });
  if (code !== 0) throw new Error(`${stdout.slice(-2000)}\n${stderr.slice(0, 5000)}`);
  return Object.fromEntries([...stdout.matchAll(/^probe (\S+) (.*)$/gm)].map(([, label, value]) => [label, value]));
}
