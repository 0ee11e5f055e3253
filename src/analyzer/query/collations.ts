// The table function `collations()`.
import { literal } from '../../plan/build.js';
import { attribute, type Plan } from '../../plan/plan.js';
import { isIcu, parseCollation } from '../../types/collation.js';
import { STRING } from '../../types/data-type.js';

/** The languages that Spark lists. Its names with a country or a script are left out, since Skep refuses them. */
const LANGUAGES = `af am ar as az be bg blo bn bo br bs ca ceb chr cs cy da de dsb dz ee el en eo es et fa ff fi fil fo
  fr fy ga gl gu ha haw he hi hr hsb hu hy id ig is it ja ka kk kl km kn ko kok ku ky lb lij lkt ln lo lt lv mk ml mn mr
  ms mt my nb ne nl nn no nso om or pa pl ps pt ro ru sa se si sk sl smn sq sr st sv sw ta te th tk tn to tr ug uk ur uz
  vi wae wo xh yi yo zh zu`;

const COLUMNS = 'CATALOG SCHEMA NAME LANGUAGE COUNTRY ACCENT_SENSITIVITY CASE_SENSITIVITY PAD_ATTRIBUTE ICU_VERSION';

export function collationTable(): Plan {
  const languages = Intl.Collator.supportedLocalesOf(LANGUAGES.split(/\s+/));
  const english = new Intl.DisplayNames('en', { type: 'language' });
  const icu = ['UNICODE', ...languages].flatMap((base) => ['', '_AI', '_CI', '_CI_AI'].map((flags) => base + flags));
  const names = ['UTF8_BINARY', 'UTF8_LCASE', ...icu].flatMap((name) => [name, `${name}_RTRIM`]);
  const rows = names.map((name) => {
    const collation = parseCollation(name);
    const { base, ignoresAccents, ignoresCase, ignoresTrailingSpaces } = collation;
    const language = isIcu(collation) && base !== 'UNICODE' ? english.of(base) : undefined;
    const accents = ignoresAccents ? 'ACCENT_INSENSITIVE' : 'ACCENT_SENSITIVE';
    const cases = ignoresCase || base === 'UTF8_LCASE' ? 'CASE_INSENSITIVE' : 'CASE_SENSITIVE';
    // DuckDB does not tell the version of its ICU.
    const row = [
      'SYSTEM',
      'BUILTIN',
      name,
      language,
      null,
      accents,
      cases,
      ignoresTrailingSpaces ? 'RTRIM' : 'NO_PAD',
      null,
    ];
    return row.map((value) => literal(value ?? null, STRING));
  });
  return { kind: 'values', rows, output: COLUMNS.split(' ').map((name) => attribute(name, STRING)) };
}
