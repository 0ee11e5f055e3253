import type { ClientSession } from '../service/client-session.js';
import type { Handle, OpenOperation } from '../service/service.js';
import type { THandleIdentifier, TOperationReq, TSessionReq } from '../wire/generated/tcli-service.js';
import type { Peer } from './peer.js';

const bytesOf = (uuid: string): Buffer => Buffer.from(uuid.replaceAll('-', ''), 'hex');

function uuidOf(bytes: Uint8Array): string {
  const hex = bytes.length === 16 ? Buffer.from(bytes).toString('hex') : '';
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20)}`;
}

const handleOf = ({ guid, secret }: THandleIdentifier): Handle => ({ id: uuidOf(guid), secret: uuidOf(secret) });

export const identifierOf = ({ id, secret }: Handle): THandleIdentifier => ({
  guid: bytesOf(id),
  secret: bytesOf(secret),
});

export const sessionOf = (req: TSessionReq, peer: Peer): ClientSession =>
  peer.service.session(handleOf(req.sessionHandle.sessionId), peer.verified);

export const operationOf = (req: TOperationReq, peer: Peer): OpenOperation =>
  peer.service.operation(handleOf(req.operationHandle.operationId), peer.verified);
