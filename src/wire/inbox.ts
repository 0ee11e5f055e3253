import type { Socket } from 'node:net';
import { TransportError } from './protocol.js';

/** Reading stops while this much is unclaimed. Below it the socket flows, so that a hang-up is noticed at once. */
const HIGH_WATER_BYTES = 1 << 17;

/** A socket's incoming bytes, for one reader at a time. */
export class Inbox {
  readonly #socket: Socket;
  readonly #chunks: Buffer[] = [];
  #size = 0;
  #failure: TransportError | undefined;
  #wake: (() => void) | undefined;

  constructor(socket: Socket) {
    this.#socket = socket;
    const fail = (message: string, cause?: Error): void => {
      this.#failure ??= new TransportError(message, { cause });
      this.#wake?.();
    };
    socket.on('data', (chunk: Buffer) => {
      this.#chunks.push(chunk);
      this.#size += chunk.length;
      if (this.#size > HIGH_WATER_BYTES) socket.pause();
      this.#wake?.();
    });
    socket.on('error', (error) => fail(`The connection failed: ${error.message}`, error));
    socket.on('close', () => fail('The connection was closed.'));
    socket.resume();
  }

  /** At least one byte, and at most `limit`. */
  async some(limit = Infinity): Promise<Buffer> {
    for (;;) {
      const chunk = this.#chunks.shift();
      if (chunk) {
        if (chunk.length > limit) this.#chunks.unshift(chunk.subarray(limit));
        this.#size -= Math.min(chunk.length, limit);
        return chunk.length > limit ? chunk.subarray(0, limit) : chunk;
      }
      if (this.#failure) throw this.#failure;
      this.#socket.resume();
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
  }

  async exactly(size: number): Promise<Buffer> {
    const parts: Buffer[] = [];
    for (let left = size; left > 0; ) {
      const part = await this.some(left);
      if (part.length === size) return part;
      parts.push(part);
      left -= part.length;
    }
    return Buffer.concat(parts);
  }
}
