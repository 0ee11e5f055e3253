import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { setPassword } from '../../../src/server/auth/password-file.js';
import { driverClassPath, jdbc } from '../../support/jdbc.js';
import { ENDLESS, tlsSettings, useServer } from '../../support/listening.js';
import { beeline, lacks, mustRun, run } from '../../support/peers.js';
import { COLUMN_NAMES, fillZoo } from './fixture.js';

const VALUES = 'true|1|2|3|4000000000|0.5|0.25|12.34|bee|AB|2020-01-02|2020-01-02 03:04:05.5|[1,2]|{"k":1}|{"a":1}';

const TOUR = {
  schemas: 'default;zoo;global_temp',
  tables: 'every|TABLE;some|VIEW',
  columns: 'c_double|8|DOUBLE;c_decimal|3|DECIMAL(4,2);c_date|91|DATE',
  functions: 'upper',
  types: '20',
  rows: `${VALUES};${COLUMN_NAMES.map(() => 'null').join('|')}`,
  rare: 'null|1-2|1 02:00:00.000000000|2020-01-02 03:04:05.5',
  many: '25000',
  prepared: '42|BEE',
  error: expect.stringMatching(/ 42P01 .*TABLE_OR_VIEW_NOT_FOUND/),
};

describe.skipIf(lacks('java', 'python', 'maven'))("Hive's JDBC drivers", () => {
  describe('with no authentication', () => {
    const server = useServer({ 'skep.server.maxRunningStatements': 1 });
    beforeAll(() => fillZoo(server));

    test.each(['2.3', '3.1.3', '4.0.0'])(
      '%s browses, reads, scrolls, fails, cancels and times out',
      async (version) => {
        expect(await jdbc(version, ['tour', server.url, ENDLESS])).toEqual({
          ...TOUR,
          product: 'Spark SQL',
          scroll: '0;1;2',
          cancel: expect.stringMatching(/ 01000 Query was cancelled/),
          timeout: expect.stringMatching(/^SQLTimeoutException/),
          schema: 'zoo',
          valid: 'true',
        });
      },
    );

    // This driver executes synchronously, so it has nothing to cancel.
    test('0.12 browses, reads row-based results and fails', async () => {
      expect(await jdbc('0.12', ['tour', server.url, ''])).toMatchObject(TOUR);
    });

    test("0.12's beeline runs a script", async () => {
      const java = [
        `-Duser.home=${server.folder}`,
        '-cp',
        await driverClassPath('0.12'),
        'org.apache.hive.beeline.BeeLine',
      ];
      const input = `!connect ${server.url} ann x org.apache.hive.jdbc.HiveDriver\nSELECT c_string, c_date FROM zoo.every;\n!quit\n`;
      expect((await run('java', java, { input })).stdout).toMatch(/\| bee +\| 2020-01-02 +\|/);
    });

    test("beeline shows a statement's log and progress", async () => {
      const script = `SET mapred.reduce.tasks=3; SET spark.sql.thriftServer.queryTimeout=4s; ${ENDLESS}`;
      const { stderr } = await beeline(['-u', server.url, '-n', 'ann', '-e', script]);
      expect(stderr).toMatch(
        /deprecated.*Running as statement.*STAGE +ENGINE.*Query[ .]+embedded +RUNNING.*timed out/s,
      );
    });
  });

  describe('with passwords and TLS', () => {
    const server = useServer(async (folder) => {
      await setPassword(join(folder, 'data', 'passwords'), 'ann', 'secret');
      return { ...(await tlsSettings(folder)), 'hive.server2.authentication': 'FILE' };
    });
    beforeAll(async () => {
      const args = '-importcert -noprompt -file cert.pem -keystore trust.jks -storetype JKS -storepass trusted';
      await mustRun('keytool', args.split(' '), { cwd: server.folder });
    });

    test.each(['2.3', '4.0.0'])('%s logs in over both transports, and is told of each mismatch', async (version) => {
      const tls = `ssl=true;sslTrustStore=${join(server.folder, 'trust.jks')};trustStorePassword=trusted`;
      const http = 'transportMode=http;httpPath=cliservice';
      const url = (port, options, password = 'secret') =>
        `jdbc:hive2://localhost:${port}/;user=ann;password=${password};${options}`;
      const expected = {
        [url(server.port, tls)]: 'ann',
        [url(server.httpPort, `${tls};${http}`)]: 'ann',
        [url(server.port, tls, 'wrong')]: expect.stringContaining('password is wrong'),
        [url(server.httpPort, `${tls};${http}`, 'wrong')]: expect.stringContaining('401'),
        [url(server.port, '')]: expect.stringContaining('ssl=true'),
        [url(server.httpPort, tls)]: expect.stringContaining('transportMode=http'),
        [url(server.port, `${tls};auth=noSasl`)]: expect.stringMatching(/^SQLException 08S01|^SQLException {2}08S01/),
      };
      expect(await jdbc(version, ['login', ...Object.keys(expected)])).toEqual(expected);
    });
  });
});
