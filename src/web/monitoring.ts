// /metrics and /health. Neither names a user, a table or a statement.
import type { Runtime } from '../commands/runtime.js';
import { cacheBudget } from '../config/settings/tables.js';
import type { Service } from '../service/service.js';
import { cpuSeconds } from './load.js';

const HEALTH_WAIT_MS = 5000;

/** A value, or one for each value of a label. */
type Values = number | readonly [label: string, values: Readonly<Record<string, number>>];

function metric(name: string, help: string, values: Values): string {
  const lines =
    typeof values === 'number'
      ? [`${name} ${values}`]
      : Object.entries(values[1]).map(([key, value]) => `${name}{${values[0]}="${key}"} ${value}`);
  const type = name.endsWith('_total') ? 'counter' : 'gauge';
  return [`# HELP ${name} ${help}`, `# TYPE ${name} ${type}`, ...lines, ''].join('\n');
}

/** In Prometheus's text format. */
export function metricsText({ history, sessions, runtime, startedAt }: Service): string {
  const { finished, failed, canceled, timedOut, rows, milliseconds } = history.totals;
  const active = { running: 0, queued: 0, streaming: 0 };
  for (const { state } of history.active) if (state in active) active[state as keyof typeof active]++;
  const ended = { finished, failed, canceled, timed_out: timedOut };
  return [
    metric('skep_sessions', 'Open sessions.', sessions.length),
    metric('skep_statements', 'Statements under way.', ['state', active]),
    metric('skep_statements_total', 'Statements that have ended.', ['outcome', ended]),
    metric('skep_statement_seconds_total', 'The time that ended statements took.', milliseconds / 1000),
    metric('skep_rows_total', 'The rows that ended statements returned or wrote.', rows),
    metric('skep_cached_tables', 'Cached tables and views.', runtime.cache.keys().length),
    metric('skep_cache_bytes', 'The estimated size of cached rows.', runtime.cache.size),
    metric('skep_cache_limit_bytes', "The cache's budget.", runtime.settings.get(cacheBudget)),
    metric('process_cpu_seconds_total', 'User and system CPU time.', cpuSeconds()),
    metric('process_resident_memory_bytes', 'Resident memory.', process.memoryUsage.rss()),
    metric('process_start_time_seconds', 'When the server started, since 1970.', startedAt / 1000),
  ].join('');
}

/** Whether the engine and the metastore answer. Probes share one check, so that a flood of them costs no more. */
export function healthCheck({ duck, catalog, log }: Runtime): () => Promise<boolean> {
  let checking: Promise<boolean> | undefined;
  const check = async (): Promise<boolean> => {
    try {
      await duck.run('SELECT 1');
      await catalog.getDatabase('default');
      return true;
    } catch (err) {
      log.warn({ err }, 'The health check failed');
      return false;
    } finally {
      checking = undefined;
    }
  };
  return () => {
    checking ??= check();
    const late = new Promise<boolean>((resolve) => setTimeout(resolve, HEALTH_WAIT_MS, false).unref());
    return Promise.race([checking, late]);
  };
}
