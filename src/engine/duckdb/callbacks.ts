import type { Connection, DataChunk, Vector } from '@duckdb/node-bindings';
import { CALLBACK_NAME, type Callback, findCallback } from '../../functions/callback.js';
import { messageOf, SkepError } from '../../types/errors.js';
import type { Row, Value } from '../../types/value.js';
import { native } from './bindings.js';
import { logicalType } from './layout.js';
import { rowsOfChunk } from './read-values.js';
import { writeValues } from './write-values.js';

function applyToChunk(callback: Callback, input: DataChunk, output: Vector): void {
  const rows = rowsOfChunk(input, callback.params);
  const apply = (args: Row): Value =>
    !callback.takesNulls && args.includes(null) ? null : (callback.run(...(args as never[])) ?? null);
  const applyAll = (): Value[] => rows.map(apply);
  writeValues(output, callback.returns, callback.guard ? callback.guard(applyAll, rows) : applyAll());
}

/** The form in which `error()` raises a classed error too. */
const raisedText = (error: unknown): string =>
  error instanceof SkepError ? `[${error.errorClass}] ${error.detail}` : `[INTERNAL_ERROR] ${messageOf(error)}`;

/** Tells one database of each callback when a query first names it. */
export class CallbackRegistry {
  readonly #connection: Connection;
  readonly #registered = new Set<string>();

  /** Registering is synchronous, so it needs a connection that is never busy. */
  constructor(connection: Connection) {
    this.#connection = connection;
  }

  registerUsedBy(sql: string): void {
    for (const name of sql.match(CALLBACK_NAME) ?? []) {
      const callback = this.#registered.has(name) ? undefined : findCallback(name);
      if (callback) this.#register(name, callback);
    }
  }

  #register(name: string, callback: Callback): void {
    const scalar = native.create_scalar_function();
    native.scalar_function_set_name(scalar, name);
    for (const param of callback.params) native.scalar_function_add_parameter(scalar, logicalType(param));
    native.scalar_function_set_return_type(scalar, logicalType(callback.returns));
    native.scalar_function_set_special_handling(scalar);
    if (callback.volatile) native.scalar_function_set_volatile(scalar);
    native.scalar_function_set_function(scalar, (info, input, output) => {
      try {
        applyToChunk(callback, input, output);
      } catch (error) {
        native.scalar_function_set_error(info, raisedText(error));
      }
    });
    native.register_scalar_function(this.#connection, scalar);
    native.destroy_scalar_function_sync(scalar);
    this.#registered.add(name);
  }
}
