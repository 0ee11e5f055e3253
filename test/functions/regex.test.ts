import { expect, test } from 'vitest';
import { seeded } from '../support/random.js';
import { fixtures, useSkep } from '../support/sql.js';

fixtures("Java's syntax", [
  ["'é' RLIKE r'^\\w', 'é' RLIKE r'(?U)\\w', 'É' RLIKE '(?i)é', 'É' RLIKE '(?iu)é'", 'false, true, false, true'],
  ["'b' RLIKE '[^a[b]]', 'c' RLIKE '[a-z&&[^c]]', ']' RLIKE '[]]', '-' RLIKE r'[\\w-a]'", 'false, false, true, true'],
  ["'a.b' RLIKE r'^\\Qa.b\\E$', 'ab' RLIKE '(?x) a b # two', 'Ж' RLIKE r'\\p{IsCyrillic}'", 'true, true, true'],
  ["'a\\n' RLIKE 'a$', 'a\\r\\n' RLIKE r'a\\r$', 'aé' RLIKE r'a\\b', '' RLIKE '(?m)^'", 'true, false, false, false'],
  ["'a' RLIKE 'a{,2}'", '!INVALID_PARAMETER_VALUE.PATTERN'],
  ["'a' RLIKE r'\\p{InOgham}'", '!UNSUPPORTED_FEATURE'],
]);

fixtures('backtracking', [
  ["regexp_replace('1234567', r'(?<=\\d)(?=(\\d{3})+$)', ',')", '1,234,567'],
  ["regexp_extract_all('bookkeeper', r'(.)\\1')", '["o","k","e"]'],
  ["'aaa' RLIKE 'a++a', 'abc' RLIKE '(?>a|ab)c', 'b' RLIKE r'(a)?\\1b'", 'false, false, false'],
  ["regexp_extract('ab', '(?:(a)|b)*(?!x)'), regexp_extract('aa', '(a*)+')", 'a, '],
]);

fixtures('replacing and splitting', [
  ["regexp_replace('abc', 'b*', '-'), regexp_replace('abc', '^.', '-', 2)", '-a--c-, a-c'],
  ["regexp_replace('abc', '(b)', r'$11\\$\\\\')", 'ab1$\\c'],
  ["regexp_replace('abc', 'x', '$1')", 'abc'],
  ["regexp_replace('abc', 'b', '$1')", '!INVALID_REGEXP_REPLACE'],
  ["regexp_extract('abc', 'x', 5)", ''],
  ["regexp_extract('abc', 'b', 5)", '!INVALID_PARAMETER_VALUE.REGEX_GROUP_INDEX'],
  ["split('a😀c', ''), split('abc', '(?=b)'), split('a,b,,', ',')", '["a","😀","c"], ["a","bc"], ["a","b","",""]'],
  ["str_to_map('a:1:2,b')", '{"a":"1:2","b":null}'],
]);

fixtures(
  'a pattern that would never end',
  [
    ["repeat('a', 60) RLIKE '^(a|aa)+(?=b)'", '!QUERY_CANCELLED.PATTERN_TIMEOUT'],
    ["repeat('a', 60) RLIKE '^(a|aa)+b'", 'false'],
  ],
  { settings: { 'skep.pattern.timeout': '50ms' } },
);

const skep = useSkep({ 'skep.pattern.timeout': '0' });

test('RE2 and the backtracking matcher agree', async () => {
  const { fraction: random, pick } = seeded(4);
  const several = (most, make) => Array.from({ length: 1 + Math.floor(random() * most) }, make).join('');
  const atom = (depth) =>
    depth < 2 && random() < 0.3
      ? `(${sequence(depth + 1)}${pick(['', `|${sequence(depth + 1)}`])})`
      : pick(['a', 'b', '.', '\\w', '\\s', '[^a]', 'é', '(?i:A)']);
  const piece = (depth) =>
    random() < 0.15
      ? pick(['^', '$', '\\b', '(?m:^)', '(?m:$)'])
      : atom(depth) + pick(['', '', '*', '+', '?', '+?', '{2}']);
  const sequence = (depth) => several(3, () => piece(depth));
  const texts = Array.from({ length: 40 }, () => `('${several(7, () => pick([...'aaabb é\n\r']))}')`);
  const results = (pattern, group) =>
    `to_json(struct(s RLIKE ${pattern}, regexp_extract(s, ${pattern}, ${group}), regexp_extract_all(s, ${pattern}, ${group}),
      regexp_replace(s, ${pattern}, '<$${group}>'), split(s, ${pattern})))`;
  for (let round = 0; round < 60; round++) {
    const source = sequence(0);
    const [pattern, group] = [`r'${source}'`, /\((?!\?)/.test(source) ? 1 : 0];
    // A pattern in a column is never translated.
    const differing = await skep.rows(
      `SELECT s FROM VALUES ${texts} t(s), VALUES (${pattern}) u(p) WHERE ${results(pattern, group)} <> ${results('p', group)}`,
    );
    expect(differing, source).toEqual([]);
  }
});
