import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { setPassword } from '../../../src/server/auth/password-file.js';
import { lacksProgram } from '../../support/daemons.js';
import { ENDLESS } from '../../support/listening.js';
import { type ScratchServer, startSkep } from '../../support/server.js';
import { BEELINE, SPARK_SQL, useShells } from '../../support/shells.js';
import { openTerminal } from '../../support/terminal.js';

describe.skipIf(lacksProgram('tmux', 'tmux'))('at a terminal', () => {
  const { folder } = useShells();
  let server: ScratchServer;
  beforeAll(async () => {
    await setPassword(join(folder, 'passwords'), 'ann', 'hunter2');
    server = await startSkep({ dataDir: folder, settings: { 'hive.server2.authentication': 'FILE' } });
  });
  afterAll(() => server.stop());

  async function expectCancellable({ enter, press, shows, screen }) {
    await enter('SET kept=yes;');
    await shows(/\| kept +\| yes.*> ?$/s);
    await enter(`${ENDLESS};`);
    await shows(/[█░]{30} .* s {2}Ctrl-C cancels$/);
    await press('C-c');
    await shows(/\nCancelled\.\n.*>$/);
    expect(await screen()).not.toContain('░');
    await enter(`SELECT '\${kept}!' AS still;`);
    await shows(/\| yes! +\|.*> ?$/s);
  }

  test('beeline hides the password, and Ctrl-C cancels only the statement', async () => {
    const terminal = await openTerminal(BEELINE);
    const { enter, press, shows, screen } = terminal;
    await shows(/beeline>$/);
    await enter(`!connect ${server.url}`);
    await shows(/Enter username for jdbc:hive2:\S+:$/);
    await enter('ann');
    await shows(/Enter password for jdbc:hive2:\S+:$/);
    await enter('hunter2');
    await shows(/Connected to: Spark SQL.*\n0: jdbc:hive2:\S+>$/);
    await press('Up');
    await shows(/> !connect \S+$/);
    await press('C-c');
    await shows(/\^C\n0: jdbc:hive2:\S+>$/);
    await expectCancellable(terminal);
    await enter('!quit');
    await shows(/exit 0$/);
    expect((await screen()) + readFileSync(join(terminal.folder, 'shell-history'), 'utf8')).not.toContain('hunter2');
  });

  test('a bare -p asks, and a wrong password fails', async () => {
    const { enter, shows } = await openTerminal(`${BEELINE} -u ${server.url} -n ann -p`);
    await shows(/Enter password for \S+:$/);
    await enter('wrong');
    await shows(/:\nError: .*Error validating the login.*\nexit 2$/s);
  });

  test('spark-sql completes, recalls, aligns and escapes', async () => {
    const terminal = await openTerminal(SPARK_SQL, folder);
    const { enter, type, press, shows } = terminal;
    const completes = async (typed, completed) => {
      await type(typed);
      await shows(new RegExp(`${typed}$`));
      await press('Tab');
      await shows(new RegExp(`${completed}$`));
    };
    await shows(/spark-sql \(default\)>$/);
    await enter(
      "CREATE DATABASE farm; USE farm; CREATE TABLE apiaries AS SELECT '蜂蜜\\u001b[2J' AS nectar, 1 AS `queen age`;",
    );
    await shows(/spark-sql \(farm\)>$/);
    await completes('sele', 'select');
    await completes(' nec', 'nectar');
    await completes(', quee', '`queen age`');
    await enter(" -- it's; fine");
    await shows(/\n {16}>$/);
    await completes('FROM farm.api', 'farm.apiaries');
    await completes(' a WHERE a.ne', 'a.nectar');
    await enter(" <> ';';");
    await shows('|    nectar    | queen age  |\n+--------------+------------+\n| 蜂蜜\\x1b[2J  | 1          |');
    await shows(/Fetched 1 row\(s\)\nspark-sql \(farm\)>$/);
    await expectCancellable(terminal);
    await press('C-d');
    await shows(/exit 0$/);

    const later = await openTerminal(SPARK_SQL, folder);
    await later.shows(/>$/);
    await later.press('Up', 'Up', 'Up', 'Up');
    await later.shows("> select nectar, `queen age` FROM farm.apiaries a WHERE a.nectar <> ';';");
    await later.press('C-c', 'C-d');
    await later.shows(/exit 0$/);
  });
});
