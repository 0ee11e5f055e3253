import { StatementError } from '../service/failure.js';
import type { OperationState } from '../service/history.js';
import type { Operation } from '../service/operation.js';
import { messageOf, SkepError } from '../types/errors.js';
import {
  type TGetOperationStatusResp,
  TJobExecutionStatus,
  TOperationState,
  type TProgressUpdateResp,
  TProtocolVersion,
  type TStatus,
  TStatusCode,
} from '../wire/generated/tcli-service.js';

export const SUCCESS: TStatus = { statusCode: TStatusCode.SUCCESS_STATUS };

/** A queued statement counts as running, since some clients stop polling at PENDING. */
const STATES: Readonly<Record<OperationState, number>> = {
  running: TOperationState.RUNNING_STATE,
  finished: TOperationState.FINISHED_STATE,
  canceled: TOperationState.CANCELED_STATE,
  timedOut: TOperationState.TIMEDOUT_STATE,
  failed: TOperationState.ERROR_STATE,
};

export function errorStatus(error: unknown): TStatus {
  const isStatement = error instanceof StatementError;
  return {
    statusCode: TStatusCode.ERROR_STATUS,
    errorMessage: messageOf(error),
    sqlState: isStatement || error instanceof SkepError ? error.sqlState : 'XX000',
    errorCode: isStatement ? error.vendorCode : 0,
    infoMessages: isStatement && error.aliases.length > 0 ? error.aliases : undefined,
  };
}

/** beeline formats exactly these nine columns. The statement is shown as one stage of a hundred parts. */
function progressOf({ record, state, isAnnounced }: Operation): TProgressUpdateResp | undefined {
  // A bar that was drawn is also completed.
  const isDone = state === 'finished' && isAnnounced;
  if (state !== 'running' && !isDone) return undefined;
  const fraction = isDone ? 1 : Math.min(1, Math.max(0, record.progress?.() || 0));
  const label = (isDone ? state : record.state).toUpperCase();
  const done = Math.floor(fraction * 100);
  const isQueued = record.state === 'queued';
  const counts = [100, done, isQueued ? 0 : 100 - done, isQueued ? 100 : 0, 0, 0];
  return {
    headerNames: ['STAGE', 'ENGINE', 'STATUS', 'TOTAL', 'COMPLETED', 'RUNNING', 'PENDING', 'FAILED', 'KILLED'],
    rows: [['Query', record.engine, label, ...counts.map(String)]],
    progressedPercentage: fraction,
    status: isDone ? TJobExecutionStatus.COMPLETE : TJobExecutionStatus.IN_PROGRESS,
    footerSummary: label,
    startTime: BigInt(record.startedAt),
  };
}

export function operationStatus(
  operation: Operation,
  version: number,
  wantsProgress: boolean,
): TGetOperationStatusResp {
  const error = operation.state === 'finished' ? undefined : operation.error;
  // Older clients do not know TIMEDOUT, and would poll for ever.
  const isOld = version < TProtocolVersion.HIVE_CLI_SERVICE_PROTOCOL_V9;
  return {
    status: SUCCESS,
    operationState: STATES[operation.state === 'timedOut' && isOld ? 'failed' : operation.state],
    sqlState: error?.sqlState,
    errorCode: error?.vendorCode,
    errorMessage: error?.message,
    operationStarted: BigInt(operation.record.startedAt),
    operationCompleted: BigInt(operation.settledAt ?? 0),
    hasResultSet: true,
    progressUpdateResponse: wantsProgress ? progressOf(operation) : undefined,
    numModifiedRows: BigInt(operation.modifiedRows ?? -1),
  };
}
