// The few calls of the system's GSSAPI library (MIT Kerberos) that SASL and SPNEGO need, through an optional FFI package.
import { hostname } from 'node:os';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { messageOf } from '../types/errors.js';

type Koffi = typeof import('koffi').default;
type Pointer = unknown;
type Out<T = Pointer> = [T];
interface GssBuffer {
  length: number | bigint;
  value: Pointer;
}

/** Keys or tickets held by the library. */
export interface Credential {
  readonly handle: Out;
}

const LIBRARY = 'libgssapi_krb5.so.2';
const CONTINUE_NEEDED = 1;
const [INITIATE, ACCEPT] = [1, 2];
const [MAJOR_CODE, MINOR_CODE] = [1, 2];
/** Mutual authentication, detection of replayed and reordered messages, privacy and integrity. */
const WANTED_FLAGS = 2 | 4 | 8 | 16 | 32;
const ANONYMOUS_FLAG = 64;
/** The name type of a Kerberos principal, 1.2.840.113554.1.2.2.1. */
const PRINCIPAL_NAME = Buffer.from('2a864886f71201020201', 'hex');

const PROTOTYPES = {
  import_name: 'const GssBuffer *, const GssOid *, _Out_ void **',
  display_name: 'void *, _Out_ GssBuffer *, void *',
  release_name: '_Inout_ void **',
  release_cred: '_Inout_ void **',
  release_buffer: 'GssBuffer *',
  display_status: 'uint32_t, int, void *, _Inout_ uint32_t *, _Out_ GssBuffer *',
  acquire_cred_from: 'void *, uint32_t, void *, int, const GssStore *, _Out_ void **, void *, void *',
  accept_sec_context: `_Inout_ void **, void *, const GssBuffer *, void *, _Out_ void **, void *, _Out_ GssBuffer *,
    _Out_ uint32_t *, void *, void *`,
  init_sec_context: `void *, _Inout_ void **, void *, void *, uint32_t, uint32_t, void *, const GssBuffer *, void *,
    _Out_ GssBuffer *, void *, void *`,
  delete_sec_context: '_Inout_ void **, void *',
  wrap: 'void *, int, uint32_t, const GssBuffer *, _Out_ int *, _Out_ GssBuffer *',
  unwrap: 'void *, const GssBuffer *, _Out_ GssBuffer *, _Out_ int *, void *',
};
type Call = keyof typeof PROTOTYPES;

/** Hadoop's convention: `_HOST` in a principal is the host's name, in lower case. */
export const expandPrincipal = (principal: string, host: string = hostname()): string =>
  principal.replace('/_HOST', () => `/${host.toLowerCase()}`);

const bufferOf = (bytes: Buffer): GssBuffer => ({ length: bytes.length, value: bytes });
const emptyBuffer = (): GssBuffer => ({ length: 0, value: null });

/** Calls that throw on failure. Each C function takes a pointer to a minor status first, which is supplied here. */
class Library {
  readonly #koffi: Koffi;
  readonly #functions: Record<Call, ReturnType<ReturnType<Koffi['load']>['func']>>;

  constructor(koffi: Koffi) {
    this.#koffi = koffi;
    const library = koffi.load(LIBRARY);
    koffi.struct('GssBuffer', { length: 'size_t', value: 'void *' });
    koffi.struct('GssOid', { length: 'uint32_t', elements: 'void *' });
    koffi.struct('GssStoreEntry', { key: 'const char *', value: 'const char *' });
    koffi.struct('GssStore', { count: 'uint32_t', elements: 'GssStoreEntry *' });
    const declare = ([name, parameters]: [string, string]): unknown[] => [
      name,
      library.func(`uint32_t gss_${name}(_Out_ uint32_t *, ${parameters})`),
    ];
    this.#functions = Object.fromEntries(Object.entries(PROTOTYPES).map(declare));
  }

  call(name: Call, ...args: unknown[]): number {
    const minor: Out<number> = [0];
    return this.#check(this.#functions[name](minor, ...args), minor);
  }

  /** For calls that may wait for the KDC. */
  async callOffThread(name: Call, ...args: unknown[]): Promise<number> {
    const minor: Out<number> = [0];
    const call = promisify(this.#functions[name].async) as (...args: unknown[]) => Promise<number>;
    return this.#check(await call(minor, ...args), minor);
  }

  /** Copies a buffer that the library made, and frees it. */
  take(buffer: GssBuffer): Buffer {
    if (!buffer.value) return Buffer.alloc(0);
    const bytes = Buffer.from(this.#koffi.decode(buffer.value, 'uint8_t', Number(buffer.length)));
    this.call('release_buffer', buffer);
    return bytes;
  }

  async withName<T>(principal: string, use: (name: Pointer) => Promise<T>): Promise<T> {
    const name: Out = [null];
    const type = { length: PRINCIPAL_NAME.length, elements: PRINCIPAL_NAME };
    this.call('import_name', bufferOf(Buffer.from(principal)), type, name);
    try {
      return await use(name[0]);
    } finally {
      this.call('release_name', name);
    }
  }

  /** A replayed or reordered message is only "supplementary" information to the library; here it is a failure too. */
  #check(major: number, [minor]: Out<number>): number {
    if (major <= CONTINUE_NEEDED) return major;
    throw new Error((minor && this.#describe(minor, MINOR_CODE)) || this.#describe(major, MAJOR_CODE));
  }

  #describe(status: number, kind: number): string {
    const text = emptyBuffer();
    this.#functions.display_status([0], status, kind, null, [0], text);
    return this.take(text)
      .toString()
      .replace(/^Success$|^Unknown error$|\0/g, '');
  }
}

/** One end of an authenticated conversation. */
export class GssContext {
  readonly #library: Library;
  readonly #handle: Out;
  readonly #target: { readonly principal: string; readonly credential?: Credential } | undefined;
  #stepping: Promise<unknown> | undefined;
  isEstablished: boolean;

  /** With a target, it is a client's context, which `step` establishes. */
  constructor(
    library: Library,
    handle: Out,
    target?: { readonly principal: string; readonly credential?: Credential },
  ) {
    this.#library = library;
    this.#handle = handle;
    this.#target = target;
    this.isEstablished = !target;
  }

  /** Takes the server's token, empty at first, and returns the next one to send. */
  async step(token: Buffer): Promise<Buffer> {
    const { principal = '', credential } = this.#target ?? {};
    const output = emptyBuffer();
    const stepping = this.#library.withName(principal, (name) => {
      const parties = [credential?.handle[0] ?? null, this.#handle, name];
      const rest = [null, WANTED_FLAGS, 0, null, bufferOf(token), null, output, null, null];
      return this.#library.callOffThread('init_sec_context', ...parties, ...rest);
    });
    this.#stepping = stepping.catch(() => undefined);
    this.isEstablished = (await stepping) !== CONTINUE_NEEDED;
    return this.#library.take(output);
  }

  wrap(bytes: Buffer, encrypt: boolean): Buffer {
    const output = emptyBuffer();
    this.#library.call('wrap', this.#handle[0], Number(encrypt), 0, bufferOf(bytes), [0], output);
    return this.#library.take(output);
  }

  unwrap(bytes: Buffer, mustBeEncrypted: boolean): Buffer {
    const [output, wasEncrypted] = [emptyBuffer(), [0]];
    this.#library.call('unwrap', this.#handle[0], bufferOf(bytes), output, wasEncrypted, null);
    const plain = this.#library.take(output);
    if (mustBeEncrypted && !wasEncrypted[0]) throw new Error('The peer sent a message that was not encrypted.');
    return plain;
  }

  /** Safe to call twice, and while a step is under way on another thread. */
  dispose(): void {
    void Promise.resolve(this.#stepping).then(() => {
      if (this.#handle[0]) this.#library.call('delete_sec_context', this.#handle, null);
      const credential = this.#target?.credential?.handle;
      if (credential?.[0]) this.#library.call('release_cred', credential);
    });
  }
}

let loading: Promise<Gssapi> | undefined;

export class Gssapi {
  readonly #library: Library;

  private constructor(library: Library) {
    this.#library = library;
  }

  static load(): Promise<Gssapi> {
    loading ??= import('koffi')
      .then((koffi) => new Gssapi(new Library(koffi.default)))
      .catch((cause: unknown) => {
        const needs = `the optional npm package koffi and MIT Kerberos's ${LIBRARY} (Debian: libgssapi-krb5-2)`;
        throw new Error(`Kerberos needs ${needs}: ${messageOf(cause)}`, { cause });
      });
    return loading;
  }

  acceptor(principal: string, keytab: string): Promise<Credential> {
    return this.#acquire(principal, ACCEPT, keytab, { keytab: resolve(keytab) });
  }

  /** Tickets are kept in memory between calls, and fetched again with the keytab as they expire. */
  initiator(principal: string, keytab: string): Promise<Credential> {
    const store = { client_keytab: resolve(keytab), ccache: `MEMORY:skep ${principal} ${keytab}` };
    return this.#acquire(principal, INITIATE, keytab, store);
  }

  /** The context takes over the credential. */
  initiate(principal: string, credential?: Credential): GssContext {
    return new GssContext(this.#library, [null], { principal, credential });
  }

  /** Kerberos needs one token from the client, so one that asks for more rounds is refused. */
  accept(credential: Credential, token: Buffer): { context: GssContext; principal: string; reply: Buffer } {
    const library = this.#library;
    const handle: Out = [null];
    const name: Out = [null];
    const flags: Out<number> = [0];
    const [output, text] = [emptyBuffer(), emptyBuffer()];
    const context = new GssContext(library, handle);
    try {
      const results = [name, null, output, flags, null, null];
      const status = library.call(
        'accept_sec_context',
        handle,
        credential.handle[0],
        bufferOf(token),
        null,
        ...results,
      );
      if (status === CONTINUE_NEEDED) throw new Error('The client did not send a Kerberos ticket.');
      if (flags[0] & ANONYMOUS_FLAG) throw new Error('Anonymous tickets are not accepted.');
      library.call('display_name', name[0], text, null);
    } catch (error) {
      library.take(output);
      context.dispose();
      throw error;
    } finally {
      if (name[0]) library.call('release_name', name);
    }
    return { context, principal: library.take(text).toString(), reply: library.take(output) };
  }

  async #acquire(principal: string, usage: number, keytab: string, from: Record<string, string>): Promise<Credential> {
    const elements = Object.entries(from).map(([key, value]) => ({ key, value }));
    const store = { count: elements.length, elements };
    const handle: Out = [null];
    try {
      await this.#library.withName(principal, (name) =>
        this.#library.callOffThread('acquire_cred_from', name, 0, null, usage, store, handle, null, null),
      );
    } catch (cause) {
      throw new Error(`Cannot act as ${principal} with the keytab ${keytab}: ${messageOf(cause)}`, { cause });
    }
    return { handle };
  }
}
