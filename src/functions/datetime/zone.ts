// Between instants and the wall clock. DuckDB's own conversion is slow, and takes the later of a repeated time's
// two instants where Java takes the earlier. So a region's offsets come from a table written into the SQL.
import type { Expr } from '../../plan/expr.js';
import { stringSql } from '../../sql/duckdb.js';
import { type DataType, STRING, TIMESTAMP } from '../../types/data-type.js';
import { toInstant, toLocal, type Zone, zoneOf } from '../../types/zone.js';
import { transitionsOf } from '../../types/zone-transitions.js';
import { callback } from '../callback.js';
import { orFail } from '../cast/mode.js';
import { bind } from '../sql.js';
import { plusMicros } from './sql.js';

/** The same conversions for a zone that is SQL, and may differ by row. */
export const localInZoneSql = callback('to_local', {
  params: [STRING, TIMESTAMP],
  returns: TIMESTAMP,
  run: (zone: string, instant: bigint) => toLocal(zoneOf(zone), instant),
});

export const instantInZoneSql = callback('to_instant', {
  params: [STRING, TIMESTAMP],
  returns: TIMESTAMP,
  run: (zone: string, local: bigint) => toInstant(zoneOf(zone), local),
});

/** A table has a slot for each stretch of about 97 days from 1970 to 2049. */
const SLOT_SECONDS = 2 ** 23;
const SLOTS = 300;

/** Each slot's one transition, counted from its start, and the offsets on either side. NULL where it has several. */
interface OffsetTable {
  readonly changes: string;
  readonly offsets: string;
}

const tables = new WeakMap<Zone, Readonly<Record<'instant' | 'local', OffsetTable>>>();

function tablesOf(zone: Zone): Readonly<Record<'instant' | 'local', OffsetTable>> {
  const transitions = transitionsOf(zone, -SLOT_SECONDS, (SLOTS + 1) * SLOT_SECONDS);
  const build = (clock: 'instant' | 'local'): OffsetTable => {
    const steps = transitions.map(({ second, before, after }) => ({
      second: clock === 'local' ? second + Math.max(before, after) : second,
      after,
    }));
    const slots = Array.from({ length: SLOTS }, (_, slot) => {
      const start = slot * SLOT_SECONDS;
      const initial = steps.findLast(({ second }) => second < start)?.after ?? zone.offsetAt(-SLOT_SECONDS);
      const [step, another] = steps.filter(({ second }) => second >= start && second < start + SLOT_SECONDS);
      return { change: another ? 'NULL' : (step?.second ?? start) - start, offsets: [initial, step?.after ?? initial] };
    });
    return {
      changes: `CAST('[${slots.map(({ change }) => change).join()}]' AS BIGINT[])`,
      offsets: `CAST('[${slots.flatMap(({ offsets }) => offsets).join()}]' AS BIGINT[])`,
    };
  };
  return { instant: build('instant'), local: build('local') };
}

/** The offset in microseconds, or NULL where the table has none. */
function tabledOffsetSql(zone: Zone, clock: 'instant' | 'local', timestamp: string): string {
  const both = tables.get(zone) ?? tablesOf(zone);
  tables.set(zone, both);
  const { changes, offsets } = both[clock];
  const span = SLOT_SECONDS * 1e6;
  const slot = `greatest((epoch_us(${timestamp}) + ${span}) // ${span}, 0)`;
  const early = `CAST(epoch_us(${timestamp}) % ${span} < ${changes}[${slot}] * 1000000 AS INTEGER)`;
  return `(${offsets}[2 * ${slot} - ${early}] * 1000000)`;
}

/** The wall clock at an instant. */
export function toLocalSql(zoneName: string, instant: string): string {
  const zone = zoneOf(zoneName);
  if (zone.fixed !== undefined) return zone.fixed ? plusMicros(instant, `${zone.fixed * 1e6}`) : instant;
  const tabled = plusMicros(instant, tabledOffsetSql(zone, 'instant', instant));
  return orFail(instant, tabled, localInZoneSql(stringSql(zoneName), instant));
}

/** The instant of a wall-clock time. */
export function toInstantSql(zoneName: string, local: string): string {
  const zone = zoneOf(zoneName);
  if (zone.fixed !== undefined) return zone.fixed ? plusMicros(local, `${-zone.fixed * 1e6}`) : local;
  return bind(local, (time) => {
    const tabled = plusMicros(time, `-${tabledOffsetSql(zone, 'local', time)}`);
    return orFail(time, tabled, instantInZoneSql(stringSql(zoneName), time));
  });
}

export const isFixedZone = (zoneName: string): boolean => zoneOf(zoneName).fixed !== undefined;

/** The zone in which a type's values are read: a TIMESTAMP_NTZ is its own wall clock. */
export const zoneFor = (sessionZone: string, type: DataType): string =>
  type.kind === 'timestamp' ? sessionZone : 'UTC';

/** The date that a timestamp was cast from. Its wall clock is known without a trip through the zone and back. */
export function dateBehind(timestamp: Expr): Expr | undefined {
  const source = timestamp.kind === 'apply' && timestamp.op === 'cast' ? timestamp.args[0] : undefined;
  return source?.type.kind === 'date' ? source : undefined;
}

/** For a `body` that uses the wall clock more than once. */
export function withLocalSql(zoneName: string, instant: string, body: (local: string) => string): string {
  const local = toLocalSql(zoneName, instant);
  return isFixedZone(zoneName) ? body(local) : bind(local, body);
}

/** Moves an instant by changing its wall clock. As in Java, it keeps its offset if the new time allows that. */
export function onWallClockSql(zoneName: string, instant: string, change: (local: string) => string): string {
  if (isFixedZone(zoneName)) return toInstantSql(zoneName, change(toLocalSql(zoneName, instant)));
  return withLocalSql(zoneName, instant, (local) =>
    bind(change(local), (target) =>
      bind(
        plusMicros(instant, `(epoch_us(${target}) - epoch_us(${local}))`),
        (moved) =>
          `CASE WHEN ${toLocalSql(zoneName, moved)} = ${target} THEN ${moved} ELSE ${toInstantSql(zoneName, target)} END`,
      ),
    ),
  );
}
