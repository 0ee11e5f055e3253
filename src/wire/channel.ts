import type { Socket } from 'node:net';
import { readHeader } from './decode.js';
import type { MessageHeader } from './encode.js';
import type { Inbox } from './inbox.js';
import { ProtocolError, type WireLimits } from './protocol.js';
import type { SecurityLayer } from './sasl.js';
import { MessageSplitter } from './scanner.js';
import type { Writer } from './writer.js';

export interface ChannelOptions {
  readonly limits: WireLimits;
  /** Bytes travel in frames with a length in front, as they do after a SASL handshake. */
  readonly framed: boolean;
  readonly layer?: SecurityLayer;
}

/** Whole Thrift messages over a socket, for either end. */
export class Channel {
  readonly #socket: Socket;
  readonly #inbox: Inbox;
  readonly #options: ChannelOptions;
  readonly #splitter: MessageSplitter;
  #frameLeft = 0;

  constructor(socket: Socket, inbox: Inbox, options: ChannelOptions) {
    this.#socket = socket;
    this.#inbox = inbox;
    this.#options = options;
    this.#splitter = new MessageSplitter(options.limits);
  }

  /** The header of a message that `receive` gave up on, so that the refusal can be addressed to it. */
  get unfinished(): MessageHeader | undefined {
    return readHeader(this.#splitter.partial);
  }

  async receive(): Promise<Buffer> {
    for (;;) {
      const message = this.#splitter.next();
      if (message) return message;
      this.#splitter.push(await (this.#options.framed ? this.#fromFrames() : this.#inbox.some()));
    }
  }

  /** One write per message. Resolves when the socket can take more. */
  async send(writer: Writer): Promise<void> {
    const socket = this.#socket;
    const { framed, layer } = this.#options;
    socket.cork();
    for (const piece of layer ? [this.encode(writer)] : writer.pieces(framed)) socket.write(piece);
    socket.uncork();
    if (!socket.writableNeedDrain) return;
    await new Promise<void>((resolve) => {
      const done = (): void => {
        socket.off('drain', done).off('close', done);
        resolve();
      };
      socket.on('drain', done).on('close', done);
    });
  }

  /** The bytes that carry a message. */
  encode(writer: Writer): Buffer {
    const { framed, layer } = this.#options;
    if (!layer) return framed ? writer.frame() : writer.bytes();
    const wrapped = layer.wrap(writer.bytes());
    const frame = Buffer.concat([Buffer.alloc(4), wrapped]);
    frame.writeUInt32BE(wrapped.length);
    return frame;
  }

  /** Plain frames are passed on piece by piece: the splitter applies the limits, and knows whom to refuse. */
  async #fromFrames(): Promise<Buffer> {
    const { layer, limits } = this.#options;
    while (this.#frameLeft === 0) this.#frameLeft = (await this.#inbox.exactly(4)).readUInt32BE();
    if (layer && this.#frameLeft > limits.messageBytes) {
      throw new ProtocolError(`The frame is larger than the limit of ${limits.messageBytes} bytes.`);
    }
    const bytes = await (layer ? this.#inbox.exactly(this.#frameLeft) : this.#inbox.some(this.#frameLeft));
    this.#frameLeft -= bytes.length;
    return layer ? layer.unwrap(bytes) : bytes;
  }
}
