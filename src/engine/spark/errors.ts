// From gRPC's failures to errors with Spark's classes.
import { type ServiceError, status } from '@grpc/grpc-js';
import { SkepError } from '../../types/errors.js';
import { ClusterUnavailableError } from './failures.js';
import { decodeStatus } from './protocol.js';

const DETAILS = 'grpc-status-details-bin';
const BROKEN = [status.UNAVAILABLE, status.CANCELLED, status.DEADLINE_EXCEEDED, status.INTERNAL];

export function errorOf(cause: ServiceError, address: string): SkepError {
  const [bytes] = cause.metadata?.get(DETAILS) ?? [];
  const info = Buffer.isBuffer(bytes) ? decodeStatus(bytes).details?.[0]?.info : undefined;
  const [, named, message = ''] = /^(?:\[([A-Z_][A-Z\d_.]+)\] )?(.*)$/s.exec(cause.details) ?? [];
  if (info || named) {
    const errorClass = info?.metadata?.errorClass ?? named ?? 'SPARK_ERROR';
    // An analysis error ends in its position, and then the whole plan.
    const detail =
      message.replace(/\s*SQLSTATE: \w{5}(?:;( line \d+ pos \d+))?(?:;\n.*)?/s, '$1').trimEnd() || (info?.reason ?? '');
    return new SkepError(errorClass, detail, { cause, sqlState: info?.metadata?.sqlState });
  }
  if (cause.code === status.UNAUTHENTICATED || cause.code === status.PERMISSION_DENIED) {
    const detail = `The Spark cluster at ${address} refused Skep's token (spark.remote): ${message}`;
    return new SkepError('CLUSTER_ACCESS_DENIED', detail, { cause, sqlState: '28000' });
  }
  if (BROKEN.includes(cause.code)) {
    return new ClusterUnavailableError(`Lost the Spark cluster at ${address}: ${message}`, '08006');
  }
  return new SkepError('SPARK_ERROR', `The Spark cluster at ${address} failed: ${cause.message}`, { cause });
}
