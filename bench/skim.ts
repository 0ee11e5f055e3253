// A client that receives rows and does not decode them: it reads each SASL frame by its length, into one buffer.
import { connect, type Socket } from 'node:net';
import { MessageReader } from '../src/wire/decode.js';
import { encodeMessage } from '../src/wire/encode.js';
import { TCLIService, TStatus } from '../src/wire/generated/tcli-service.js';
import { MessageType } from '../src/wire/protocol.js';
import { encodeSasl, SaslStatus } from '../src/wire/sasl.js';
import { struct } from '../src/wire/schema.js';
import type { HiveClient } from '../test/support/hive-client.js';

const FETCH_ROWS = 10_000n;
const READ_BYTES = 256 << 10;
const HEAD_BYTES = 4096;
/** The field `results`, and in it `startRowOffset`. */
const OFFSET_FIELD = Buffer.from('0c00030a0001', 'hex');

interface Reply {
  readonly success: { readonly status: TStatus; readonly results: { readonly startRowOffset: bigint } };
}

const REPLY = struct<Reply>('Reply', [
  [
    0,
    'success',
    struct('Fetched', [
      [1, 'status', TStatus],
      [3, 'results', struct('Rows', [[1, 'startRowOffset', 'i64']])],
    ]),
  ],
]);

class Skimmer {
  readonly socket: Socket;
  #onBytes: (bytes: Buffer) => void = () => {};
  #onFailure: (error: Error) => void = () => {};

  constructor(port: number) {
    const buffer = Buffer.allocUnsafe(READ_BYTES);
    const callback = (size: number): boolean => {
      this.#onBytes(buffer.subarray(0, size));
      return true;
    };
    this.socket = connect({ host: '127.0.0.1', port, noDelay: true, onread: { buffer, callback } });
    this.socket.on('error', (error) => this.#onFailure(error));
    this.socket.on('close', () => this.#onFailure(new Error('The server hung up.')));
  }

  /** The start of the reply, which has its length at `lengthAt`. */
  exchange(request: Buffer, lengthAt: number): Promise<Buffer> {
    return new Promise((resolve, reject) => {
      let [head, received] = [Buffer.alloc(0), 0];
      const body = lengthAt + 4;
      this.#onFailure = reject;
      this.#onBytes = (bytes) => {
        if (head.length < HEAD_BYTES) head = Buffer.concat([head, bytes.subarray(0, HEAD_BYTES)]);
        received += bytes.length;
        if (received >= body && received === body + head.readUInt32BE(lengthAt)) resolve(head.subarray(body));
      };
      this.socket.write(request);
    });
  }
}

function offsetIn(head: Buffer): bigint {
  const field = head.indexOf(OFFSET_FIELD);
  if (field < 0) throw new Error(`The fetch failed: ${head.toString().replace(/\p{Cc}+/gu, ' ')}`);
  // The reply ends early, with a stop for each of its three structs.
  const cut = Buffer.concat([head.subarray(0, field + OFFSET_FIELD.length + 8), Buffer.alloc(3)]);
  const { status, results } = new MessageReader(cut).struct(REPLY).success;
  if (status.statusCode !== 0) throw new Error(status.errorMessage);
  return results.startRowOffset;
}

/** Fetches a whole result, and gives the number of its rows. The offset stops growing at the end. */
export async function countRows(client: HiveClient, sql: string, afterFetch?: () => Promise<void>): Promise<number> {
  const operationHandle = await client.start(sql, { runAsync: false });
  const skimmer = new Skimmer(client.port);
  try {
    const login = [encodeSasl(SaslStatus.START, 'PLAIN'), encodeSasl(SaslStatus.COMPLETE, `\0${client.user}\0x`)];
    await skimmer.exchange(Buffer.concat(login), 1);
    const { name, args } = TCLIService.FetchResults;
    const req = { operationHandle, orientation: 0, maxRows: FETCH_ROWS };
    const request = encodeMessage({ type: MessageType.CALL, name, sequence: 1 }, args, { req }).frame();
    for (let previous = -1n; ; await afterFetch?.()) {
      const offset = offsetIn(await skimmer.exchange(request, 0));
      if (offset === previous) return Number(offset);
      previous = offset;
    }
  } finally {
    skimmer.socket.destroy();
    await client.call('CloseOperation', { operationHandle });
  }
}
