import { readFileSync } from 'node:fs';
import type { HiveClient } from '../test/support/hive-client.js';

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;

/** A process's resident memory: `VmRSS` now, or `VmHWM` at its peak. */
export function megabytes(pid: number, field: 'VmRSS' | 'VmHWM'): number {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  return Math.round(Number(new RegExp(`${field}:\\s+(\\d+)`).exec(status)?.[1]) / 1024);
}

export async function timed<T>(work: () => Promise<T>): Promise<[ms: number, result: T]> {
  const began = performance.now();
  const result = await work();
  return [performance.now() - began, result];
}

/** The median of `runs`, after one to warm up. */
export async function millisecondsOf(runs: number, work: () => Promise<unknown>): Promise<number> {
  const times: number[] = [];
  while (times.length <= runs) times.push((await timed(work))[0]);
  return median(times.slice(1));
}

/** Executes, fetches to the end and closes. It waits in ExecuteStatement, since Spark refuses an early fetch. */
export const ask = async (client: HiveClient, sql: string): ReturnType<HiveClient['drain']> =>
  client.drain(await client.start(sql, { runAsync: false }));

/** The ticks that all cores have worked, and those that a hypervisor withheld when they had work. */
export function cpuTicks(): { readonly worked: number; readonly stolen: number } {
  const [user = 0, nice = 0, system = 0, , , irq = 0, softIrq = 0, stolen = 0] = readFileSync('/proc/stat', 'utf8')
    .split(/\s+/, 9)
    .slice(1)
    .map(Number);
  return { worked: user + nice + system + irq + softIrq, stolen };
}
