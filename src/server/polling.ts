// Hive JDBC 2.3.10, and so Spark's beeline, asks for the status before every row. These make such a run cheaper.
import type { Handle } from '../service/service.js';
import { MessageReader } from '../wire/decode.js';
import { TCLIService } from '../wire/generated/tcli-service.js';
import { Writer } from '../wire/writer.js';
import { dispatch } from './dispatch.js';
import { operationOf } from './handles.js';
import type { Peer } from './peer.js';

/** A run is this many calls, each answered within QUICK_MS of the one before. */
const RUN_CALLS = 50;
const QUICK_MS = 1;
const AWAKE_MS = 0.2;

let awakeUntil = 0;
let isAwake = false;

function stayAwake(): void {
  isAwake = performance.now() < awakeUntil;
  if (isAwake) setImmediate(stayAwake);
}

/**
 * A function for one connection to call after each reply. Waking a sleeping process takes longer than answering it, so
 * during a run the event loop stays awake for a moment.
 */
export function lingerer(): () => void {
  let [repliedAt, run] = [0, 0];
  return () => {
    const now = performance.now();
    run = now - repliedAt < QUICK_MS ? run + 1 : 0;
    repliedAt = now;
    if (run < RUN_CALLS) return;
    awakeUntil = now + AWAKE_MS;
    if (!isAwake) stayAwake();
  };
}

const STATUS = TCLIService.GetOperationStatus;
/** A call and its reply both have a version, the name with its length, and then the sequence number. */
const SEQUENCE_AT = 8 + STATUS.name.length;
/** No driver's call is longer. */
const MAX_CALL_BYTES = 256;

interface Exchange {
  readonly call: Buffer;
  readonly reply: Buffer;
  readonly operation: Handle;
}

/** The operation that a call asks the status of, if that can no longer change. */
function settledIn(message: Buffer, peer: Peer): Handle | undefined {
  const reader = new MessageReader(message);
  if (reader.header.name !== STATUS.name || message.length > MAX_CALL_BYTES) return undefined;
  const { operation } = operationOf(reader.struct(STATUS.args).req, peer);
  return operation.state === 'running' ? undefined : { id: operation.id, secret: operation.secret };
}

function replayed({ call, reply, operation }: Exchange, message: Buffer, peer: Peer): Writer | undefined {
  if (message.length !== call.length) return undefined;
  const sequence = message.readInt32BE(SEQUENCE_AT);
  call.writeInt32BE(sequence, SEQUENCE_AT);
  if (!call.equals(message)) return undefined;
  // It must still be open, and it counts as used.
  peer.service.operation(operation, peer.verified);
  const writer = new Writer();
  writer.raw(reply).writeInt32BE(sequence, SEQUENCE_AT);
  return writer;
}

/** A failure here is one that `dispatch` meets again, and reports. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** `dispatch` for one connection, which gives the same bytes again when asked for the same settled status. */
export function dispatcher(peer: Peer): (message: Buffer) => Writer | Promise<Writer> {
  let last: Exchange | undefined;
  async function answer(message: Buffer): Promise<Writer> {
    const operation = attempt(() => settledIn(message, peer));
    const writer = await dispatch(message, peer);
    last = operation && { call: Buffer.from(message), reply: writer.bytes(), operation };
    return writer;
  }
  return (message) => attempt(() => last && replayed(last, message, peer)) ?? answer(message);
}
