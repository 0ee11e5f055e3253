import { beforeAll, describe, expect, test } from 'vitest';
import { ENDLESS, useServer } from '../../support/listening.js';
import { lacks, python, pythonBin } from '../../support/peers.js';
import { COLUMN_NAMES, clientFile, fillZoo } from './fixture.js';

const basics = (date, array) => ({
  rows: [
    [
      ...['True', '1', '2', '3', '4000000000', '0.5', '0.25', "Decimal('12.34')", "'bee'", "b'AB'", date],
      ...['datetime.datetime(2020, 1, 2, 3, 4, 5, 500000)', array, `'{"k":1}'`, `'{"a":1}'`],
    ],
    COLUMN_NAMES.map(() => 'None'),
  ],
  names: COLUMN_NAMES,
  many: 25000,
  error: expect.stringContaining('TABLE_OR_VIEW_NOT_FOUND'),
  users: ['bob', 'cy'],
});

describe.skipIf(lacks('python'))('Python clients', () => {
  const server = useServer();
  beforeAll(() => Promise.all([pythonBin(), fillZoo(server)]));
  const probe = async (client) =>
    JSON.parse(await python([clientFile('python_probe.py'), client, `${server.port}`, `${server.httpPort}`, ENDLESS]));

  test('PyHive', async () => {
    expect(await probe('pyhive')).toEqual({
      ...basics("'2020-01-02'", "'[1,2]'"),
      log: [expect.stringContaining('deprecated')],
      cancelled: 3,
    });
  });

  test('SQLAlchemy reflection', async () => {
    expect(await probe('sqlalchemy')).toEqual({
      schemas: ['default', 'zoo'],
      tables: ['every', 'some'],
      columns: COLUMN_NAMES,
      exists: [true, false, true, false],
      selected: "[('bee', datetime.date(2020, 1, 2))]",
    });
  });

  test('impyla', async () => {
    expect(await probe('impyla')).toEqual({
      // It leaves arrays undecoded, from any server.
      ...basics('datetime.date(2020, 1, 2)', "b'[1,2]'"),
      exists: [true, true, false],
      schema: [['c_int', 'INT']],
      ping: true,
      running: true,
    });
    expect(server.service.history.past.find(({ text }) => text === ENDLESS).state).toBe('canceled');
  });
});
