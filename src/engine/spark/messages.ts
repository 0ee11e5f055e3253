// The messages of proto/spark-connect.proto, as they are decoded. A field that has its default value is absent.
type Empty = Record<string, never>;

export interface Identity {
  readonly sessionId: string;
  readonly user: { readonly id: string; readonly name: string };
  readonly serverSessionId?: string;
}

export interface WireField {
  readonly name?: string;
  readonly type: WireType;
  readonly metadata?: string;
}

/** It has one key, which for a type with no parameters is just its name. */
export interface WireType {
  readonly decimal?: { readonly precision?: number; readonly scale?: number };
  readonly yearMonth?: { readonly start?: number; readonly end?: number };
  readonly dayTime?: { readonly start?: number; readonly end?: number };
  readonly array?: { readonly element: WireType };
  readonly map?: { readonly key: WireType; readonly value: WireType };
  readonly struct?: { readonly fields?: readonly WireField[] };
  readonly userDefined?: { readonly stored: WireType };
}

export interface ExecuteResponse {
  readonly responseId: string;
  readonly schema?: WireType;
  readonly arrowBatch?: { readonly data: Buffer };
  readonly progress?: { readonly stages?: readonly { readonly tasks?: number; readonly completedTasks?: number }[] };
  readonly resultComplete?: Empty;
}

export interface Chunk {
  readonly data: Uint8Array;
  readonly crc: number;
}

export type ArtifactPart =
  | {
      readonly begin: {
        readonly name: string;
        readonly totalBytes: number;
        readonly chunks: number;
        readonly first: Chunk;
      };
    }
  | { readonly chunk: Chunk };

export interface ArtifactResponse {
  readonly artifacts?: readonly { readonly isCrcSuccessful?: boolean }[];
}

export type ConfigOperation =
  | {
      readonly set: {
        readonly pairs: readonly { readonly key: string; readonly value: string }[];
        readonly silent: boolean;
      };
    }
  | { readonly unset: { readonly keys: readonly string[] } };

/** The calls with one reply: what each takes besides the session's identity, and what it gives. */
export interface UnaryCalls {
  Config: [
    { operation: ConfigOperation },
    { readonly warnings?: readonly string[]; readonly serverSessionId?: string },
  ];
  Interrupt: [{ type: 'OPERATION'; operationId: string }, { readonly interruptedIds?: readonly string[] }];
  ReleaseExecute: [{ operationId: string; releaseAll: Empty }, Empty];
  ReleaseSession: [object, Empty];
}

/** The calls that stream a statement's responses. */
export interface StreamCalls {
  ExecutePlan: {
    operationId: string;
    clientType: string;
    plan: { root: { sql: { query: string } } };
    options: [{ reattach: { reattachable: true } }];
  };
  ReattachExecute: { operationId: string; lastResponseId?: string };
}

export interface Status {
  readonly details?: readonly {
    readonly info?: { readonly reason?: string; readonly metadata?: Readonly<Record<string, string>> };
  }[];
}
