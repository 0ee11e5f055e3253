import { readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Flags } from '../../../src/cli/shell/flags.js';
import { printerFor } from '../../../src/cli/shell/formats.js';
import { History } from '../../../src/cli/shell/history.js';
import { Script, StatementBuffer } from '../../../src/cli/shell/input.js';
import { parseJdbcUrl } from '../../../src/cli/shell/jdbc-url.js';
import { DEFAULT_OPTIONS } from '../../../src/cli/shell/options.js';
import { cellsOfRowSet } from '../../../src/cli/shell/row-set.js';
import { splitStatements } from '../../../src/sql/split.js';
import { scratchFolder } from '../../support/server.js';

describe('JDBC URLs', () => {
  test('every part', () => {
    const url = parseJdbcUrl('jdbc:hive2://a:1,[::1]/sales;password=p%3Bw%=;ssl=true?k=v;l=%C3%A9#x=1=2');
    expect(url).toEqual({
      hosts: [
        { host: 'a', port: 1 },
        { host: '::1', port: 10000 },
      ],
      database: 'sales',
      parameters: new Map(Object.entries({ password: 'p;w%=', ssl: 'true' })),
      settings: Object.entries({ k: 'v', l: 'é' }),
      variables: [['x', '1=2']],
      address: 'jdbc:hive2://a:1,[::1]/sales',
    });
  });

  test.each([
    'jdbc:hive2://h/;transportMode=http;httpPath=a/b',
    'jdbc:hive2://h:10000;transportMode=http;httpPath=a/b;',
    'jdbc:hive2://h/?hive.server2.transport.mode=http;hive.server2.thrift.http.path=a/b',
  ])('%s', (text) => {
    const { database, parameters, settings } = parseJdbcUrl(text);
    expect([database, Object.fromEntries(parameters), settings]).toEqual([
      undefined,
      { transportMode: 'http', httpPath: 'a/b' },
      [],
    ]);
  });

  test.each(['localhost:10000', 'jdbc:hive2://h:port', 'jdbc:hive2://h:70000', 'jdbc:hive2://h/;password=a;secret'])(
    '%s is refused, and not quoted',
    (text) => expect(() => parseJdbcUrl(text)).toThrow(/^The URL (?!.*secret)/),
  );
});

describe('flags', () => {
  const parse = (line) => new Flags(line.split(' '), { arities: {}, aliases: {} });

  test('the forms that the Java shells take', () => {
    const flags = parse(
      '-hiveconf a=1 --hiveconf=b=2=3 --silent --SHOWHEADER false --outputformat=CSV2 -p -e --x --color=true',
    );
    expect(flags.pairs('hiveconf')).toEqual(Object.entries({ a: '1', b: '2=3' }));
    expect(flags.options()).toMatchObject({ silent: true, showHeader: false, outputformat: 'csv2' });
    expect([flags.has('p'), flags.last('p'), flags.last('e')]).toEqual([true, undefined, '--x']);
  });

  test.each([
    ['--nope', 'Unknown option --nope'],
    ['-u', '-u needs a value'],
    ['stray', 'Unexpected argument'],
    ['--force=maybe', 'force must be one of true, false'],
    ['--outputformat=xml', 'outputformat must be one of'],
  ])('%s is refused', (line, message) => expect(() => parse(line).options()).toThrow(message));
});

describe('input', () => {
  test('line by line, any script splits as it does whole', () => {
    const pieces = ['SELECT 1', ';', ';', '\n', '\n', "'", '"', '`', '--', '/*', '*/', '/*+', '\\', ' x '];
    let seed = 7;
    const pick = () => {
      seed = (seed * 48271) % 2147483647;
      return pieces[seed % pieces.length];
    };
    for (let round = 0; round < 3000; round++) {
      const text = Array.from({ length: 14 }, pick).join('');
      const buffer = new StatementBuffer();
      const found = [...text.split('\n').flatMap((line) => buffer.add(line)), ...buffer.flush()];
      expect(found, JSON.stringify(text)).toEqual(splitStatements(`${text}\n`));
    }
  });

  test.each([
    ['ann\npass word;\nSELECT 1;', ['ann', 'pass word;', 'SELECT 1;']],
    ['\n\nSELECT 1;', ['', '', 'SELECT 1;']],
    ['\nSELECT a\nFROM t;', ['', undefined, 'SELECT a']],
    ['SELECT 1;', [undefined, undefined, 'SELECT 1;']],
  ])('the answers to !connect in %j', async (text, expected) => {
    const script = Script.ofText(text);
    expect([await script.answer('', false), await script.answer('', true), await script.line()]).toEqual(expected);
  });

  test('the history keeps whole statements, and no secret', () => {
    const folder = scratchFolder();
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const path = join(folder, 'history');
    const history = new History(path);
    const secrets = [
      '!connect jdbc:hive2://h ann hunter2',
      '!c jdbc:hive2://h/;password=hunter2',
      'SET a.secret=hunter2;',
    ];
    for (const text of ["SELECT 'a\nb', -- note\n  2;", ...secrets, '!connect jdbc:hive2://h ann']) history.add(text);
    expect(history.entries).toHaveLength(5);
    expect(readFileSync(path, 'utf8')).toBe("SELECT 'a\\nb', 2;\n!connect jdbc:hive2://h ann\n");
    expect([new History(path).entries[0], statSync(path).mode & 0o777]).toEqual(['!connect jdbc:hive2://h ann', 0o600]);
  });
});

describe('formats', () => {
  async function print(outputformat, kinds, blocks, job = {}) {
    const columns = kinds.map((each) => ({ name: each.split(':')[0], kind: each.split(':')[1] ?? 'other' }));
    const options = { ...DEFAULT_OPTIONS, outputformat, ...job.options };
    const printer = await printerFor({ columns, statement: '', toTerminal: false, ...job, options });
    return blocks.map((block) => printer.block(block)).join('') + printer.end();
  }

  test('a table aligns wide characters and lines, and widens as rows stream', async () => {
    const blocks = [[['蜂蜜', 'e\u0301\n🐝']], [[null, 'longer']]];
    expect((await print('table', ['a', 'b'], blocks)).split('\n')).toEqual([
      '+-------+-----+',
      '|   a   |  b  |',
      '+-------+-----+',
      '| 蜂蜜  | e\u0301   |',
      '|       | 🐝  |',
      '+-------+---------+',
      '| NULL  | longer  |',
      '+-------+---------+',
      '',
    ]);
  });

  test.each([
    ['table', '+----+\n| a  |\n+----+\n+----+\n'],
    ['vertical', ''],
    ['csv2', 'a\n'],
    ['json', '{"resultset":[]}\n'],
  ])('%s with no rows', async (format, text) => expect(await print(format, ['a'], [])).toBe(text));

  test('separated values are quoted only where they must be', async () => {
    const rows = [[['a,b', 'c\td', 'q"', 'x\ry', null]]];
    const bare = { options: { showHeader: false, nullemptystring: true } };
    expect(await print('csv2', [...'abcde'], rows, bare)).toBe('"a,b",c\td,"q""","x\ry",\n');
    expect(await print('tsv2', [...'abcde'], rows, bare)).toBe('a,b\t"c\td"\t"q"""\t"x\ry"\t\n');
    expect(await print('dsv', ['a'], [[['|'], ['']]])).toBe('a\n"|"\n""\n');
  });

  test('JSON keeps digits and nesting', async () => {
    const kinds = ['n', 'n:decimal', 'f:float', 'x:double', 'b:binary', 'l:nested', 'm:nested'];
    const row = [2n ** 63n - 1n, '-1.0E-9', 1e10, Number.NaN, Uint8Array.of(255), '[1,"a"]', '{1:2}'];
    expect(await print('json', kinds, [[row]])).toBe(
      '{"resultset":[\n{"n":9223372036854775807,"n_1":-0.0000000010,"f":1.0E10,"x":"NaN","b":"/w==","l":[1,"a"],"m":"{1:2}"}\n]}\n',
    );
  });

  test.each(['table', 'vertical', 'csv2', 'tsv2', 'json', 'plain'])(
    '%s sends a terminal no control',
    async (format) => {
      const text = '\x1b[2J\x07\r\x9b\x7f\u202e';
      const printed = await print(format, [text, 'l:nested'], [[[text, '["\x9b"]']]], { toTerminal: true });
      expect(printed).toMatch(/\\(x|u00)1b\[2J/);
      expect(printed).not.toMatch(/[^\P{Cc}\n\t]|\u202e/u);
    },
  );

  test('the rows of old servers', () => {
    const rows = [{ colVals: [{ i32Val: { value: 0 } }, { stringVal: {} }] }];
    expect(cellsOfRowSet({ rows })).toEqual([[0, null]]);
  });
});
