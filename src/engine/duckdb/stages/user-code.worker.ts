// Runs user code, in a thread that the server can end at any moment.
import { pathToFileURL } from 'node:url';
import { parentPort } from 'node:worker_threads';
import type { Routine } from '../../../plan/expr.js';
import { childTypes, type DataType, STRING, structOf } from '../../../types/data-type.js';
import { at, SkepError } from '../../../types/errors.js';
import { fromJs, rowToJs, toJs } from '../../../types/js-value.js';
import { typeName } from '../../../types/type-names.js';
import type { AggregateFunction, JsValue, ScalarFunction, SerDe, TableFunction } from '../../../types/user-code.js';
import type { Row, Value } from '../../../types/value.js';
import type { CallRequest, ExportInfo, Reply, Request, SerdeRequest } from './protocol.js';

type Members = Readonly<Record<string, unknown>>;
type RowWork = (row: Row) => Value | Promise<Value>;

const load = (module: string): Promise<Members> => import(pathToFileURL(module).href);

function kindOf(exported: unknown): ExportInfo['kind'] {
  const has = (...methods: string[]): boolean =>
    methods.every((method) => typeof (exported as Members | null | undefined)?.[method] === 'function');
  if (has('evaluate')) return 'scalar';
  if (has('init', 'update', 'finish')) return 'aggregate';
  if (has('rows')) return 'generator';
  return has('deserialize') ? 'serde' : 'other';
}

function describe([name, exported]: readonly [string, unknown]): ExportInfo {
  const kind = kindOf(exported);
  if (kind === 'other') return { name, kind };
  const { params, returns, columns, doc } = exported as Members;
  const text = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);
  return {
    name,
    kind,
    params: params === undefined ? undefined : [params].flat().map(String),
    returns: text(kind === 'generator' ? columns : returns),
    doc: text(doc),
  };
}

async function exportOf(routine: Routine): Promise<unknown> {
  const exported = (await load(routine.module))[routine.export];
  if (exported === undefined) throw new Error(`${routine.module} has no export named ${routine.export}`);
  return exported;
}

const argsOf = (row: Row, types: readonly DataType[]): JsValue[] => types.map((type, i) => toJs(at(row, i), type));

async function callWork({ routine, params, returns }: CallRequest): Promise<RowWork> {
  const exported = await exportOf(routine);
  const result = (value: unknown): Value | Promise<Value> =>
    value instanceof Promise ? value.then((settled) => fromJs(settled, returns)) : fromJs(value, returns);
  switch (kindOf(exported)) {
    case 'scalar':
      return (row) => result((exported as ScalarFunction).evaluate(...argsOf(row, params)));
    case 'aggregate': {
      // Its one argument is the group: an array with a struct of arguments for each row.
      const aggregate = exported as AggregateFunction;
      const types = childTypes(at(childTypes(at(params, 0)), 0));
      return ([group]) => {
        let state = aggregate.init();
        for (const row of (group ?? []) as readonly Row[]) state = aggregate.update(state, ...argsOf(row, types));
        return result(aggregate.finish(state));
      };
    }
    case 'generator':
      return async (row) => {
        const rows: unknown[] = [];
        const given = await (exported as TableFunction).rows(...argsOf(row, params));
        for await (const each of given ?? []) rows.push(each);
        return fromJs(rows, returns);
      };
    default:
      // Skep's own routines are plain functions on the engine's values.
      if (typeof exported !== 'function') throw new Error(`The export ${routine.export} is not a function`);
      return (row) => exported(...row) ?? null;
  }
}

async function serdeWork({ kind, routine, schema, properties }: SerdeRequest): Promise<RowWork> {
  const serde = (await exportOf(routine)) as SerDe;
  if (typeof serde?.[kind] !== 'function') throw new Error(`The export ${routine.export} has no ${kind} method`);
  const context = { properties, columns: schema.map(({ name, type }) => ({ name, type: typeName(type) })) };
  const rowType = structOf(schema);
  if (kind === 'deserialize') return ([line]) => fromJs(serde.deserialize(line as string, context), rowType);
  return (row) => {
    const line = fromJs(serde.serialize?.(rowToJs(row, schema), context), STRING);
    if (line === null || /[\r\n]/.test(line as string)) throw new Error('serialize must return exactly one line');
    return line;
  };
}

/** The error, with the place in the user's file that raised it. */
function failureOf(error: unknown, module: string, row: number | undefined): Reply {
  if (error instanceof SkepError) return { failure: error.detail, errorClass: error.errorClass };
  const [, afterPath = ''] = (error instanceof Error ? (error.stack ?? '') : '').split(pathToFileURL(module).href);
  const line = /^:(\d+)/.exec(afterPath)?.[1];
  return { failure: `${String(error)}${line ? ` (${module}, line ${line})` : ''}`, row };
}

async function answer(request: Request): Promise<Reply> {
  let result: Value[] | undefined;
  try {
    if (request.kind === 'describe') return { result: Object.entries(await load(request.module)).map(describe) };
    const work = await (request.kind === 'call' ? callWork(request) : serdeWork(request));
    result = [];
    for (const row of request.rows) {
      const value = work(row);
      result.push(value instanceof Promise ? await value : value);
    }
    return { result };
  } catch (error) {
    return failureOf(error, request.kind === 'describe' ? request.module : request.routine.module, result?.length);
  }
}

parentPort?.on('message', async (request: Request) => parentPort?.postMessage(await answer(request)));
