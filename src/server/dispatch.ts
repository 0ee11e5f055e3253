import { maxMessageSize, maxThriftDepth, maxThriftElements } from '../config/settings/server.js';
import type { Settings } from '../config/settings.js';
import { StatementError } from '../service/failure.js';
import { SkepError } from '../types/errors.js';
import { MessageReader } from '../wire/decode.js';
import { encodeException, encodeMessage } from '../wire/encode.js';
import { TCLIService } from '../wire/generated/tcli-service.js';
import { ApplicationErrorType, MessageType, ProtocolError, type WireLimits } from '../wire/protocol.js';
import type { Method } from '../wire/schema.js';
import type { Writer } from '../wire/writer.js';
import { FAILURE_FIELDS, HANDLERS, type MethodName } from './handlers.js';
import type { Peer } from './peer.js';
import { errorStatus } from './status.js';

export const requestLimits = (settings: Settings): WireLimits => ({
  messageBytes: settings.get(maxMessageSize),
  depth: settings.get(maxThriftDepth),
  elements: settings.get(maxThriftElements),
});

const isMethod = (name: string): name is MethodName => Object.hasOwn(TCLIService, name);

/** Answers one scanned message. Whatever it holds, there is a reply, and the connection can go on. */
export async function dispatch(message: Buffer, peer: Peer): Promise<Writer> {
  const reader = new MessageReader(message);
  const { header } = reader;
  const { name } = header;
  if (header.type !== MessageType.CALL) {
    return encodeException(header, ApplicationErrorType.INVALID_MESSAGE_TYPE, 'The message is not a call.');
  }
  if (!isMethod(name)) {
    return encodeException(header, ApplicationErrorType.UNKNOWN_METHOD, `Invalid method name: '${name}'`);
  }
  const method: Method<{ readonly req: unknown }, unknown> = TCLIService[name];
  const reply = (success: unknown): Writer =>
    encodeMessage({ ...header, type: MessageType.REPLY }, method.result, { success });
  try {
    return reply(await HANDLERS[name](reader.struct(method.args).req as never, peer));
  } catch (err) {
    if (err instanceof ProtocolError) return encodeException(header, ApplicationErrorType.PROTOCOL_ERROR, err.message);
    const isExpected = err instanceof SkepError || err instanceof StatementError;
    if (!isExpected) peer.service.runtime.log.error({ err }, `${name} failed`);
    return reply({ ...FAILURE_FIELDS[name], status: errorStatus(err) });
  }
}
