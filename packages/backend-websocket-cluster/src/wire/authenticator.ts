import { once } from 'node:events';
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { CloseCode, closeSocket } from './close-codes.js';
import { MAX_FRAME_SIZE } from './frames.js';
import {
  callerOf,
  isHelloProved,
  makeAnswer,
  makeGreeting,
  VERSION,
  versionOf,
  type Caller,
} from './handshake.js';
import { WebSocketServer, type WebSocket } from './libraries.js';

export interface AuthenticatorOwner {
  /** What `caller` must prove. */
  keyOf(caller: Caller): string;
  /** Takes over an authenticated connection. The caller speaks first. */
  admit(socket: WebSocket, caller: Caller, from: string): void;
  refused?(reason: string, from: string): void;
  /** For `/healthz`. */
  isHealthy?(): boolean;
}

/** What a connection may use before it has proved the key. */
export interface StrangerLimits {
  readonly count: number;
  readonly bytes: number;
  readonly milliseconds: number;
}

const STRANGER_LIMITS: StrangerLimits = { count: 256, bytes: 16_384, milliseconds: 10_000 };
/** The kernel notices a machine that has gone, and takes no offence at a driver that is busy or paused. */
const KEEP_ALIVE_DELAY = 20_000;

/** Guards an HTTP or HTTPS server: only connections that prove a key get past it. */
export class Authenticator {
  readonly #server: Server;
  readonly #owner: AuthenticatorOwner;
  readonly #limits: StrangerLimits;
  /** Oldest first, by `endsOf`, which a TLS socket shares with the TCP socket under it. */
  readonly #strangers = new Map<string, { readonly transport: Socket; readonly timer: NodeJS.Timeout }>();
  readonly #webSockets = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    perMessageDeflate: false,
    maxPayload: MAX_FRAME_SIZE,
  });

  constructor(server: Server, owner: AuthenticatorOwner, limits = STRANGER_LIMITS) {
    this.#server = server;
    this.#owner = owner;
    this.#limits = limits;
    server.on('connection', (transport) => this.#watch(transport));
    server.on('request', (request, response) => this.#answer(request, response));
    server.on('upgrade', (request, transport, head) => this.#upgrade(request, transport as Socket, head));
  }

  /** Resolves to the port. */
  async listen(ip: string, port: number): Promise<number> {
    await once(this.#server.listen(port, ip), 'listening');
    // Failing to accept one connection, for want of descriptors, is no reason to stop.
    this.#server.on('error', (error) => this.#owner.refused?.(error.message, 'unknown'));
    return (this.#server.address() as AddressInfo).port;
  }

  /** Admitted connections are their owner's to close. */
  close(): void {
    this.#server.close();
    for (const ends of this.#strangers.keys()) this.#forget(ends)?.destroy();
  }

  #watch(transport: Socket): void {
    if (transport.remoteAddress === undefined) return void transport.destroy();
    // Dropping the oldest means that idle connections cannot lock out a caller who is prompt.
    if (this.#strangers.size >= this.#limits.count)
      this.#expel(this.#strangers.keys().next().value!, 'too many connections have not authenticated');
    const ends = endsOf(transport);
    const expire = (): void => this.#expel(ends, 'it did not authenticate in time');
    this.#forget(ends)?.destroy();
    this.#strangers.set(ends, { transport, timer: setTimeout(expire, this.#limits.milliseconds) });
    transport.setKeepAlive(true, KEEP_ALIVE_DELAY).once('close', () => {
      if (this.#strangers.get(ends)?.transport === transport) this.#forget(ends);
    });
  }

  #forget(ends: string): Socket | undefined {
    const stranger = this.#strangers.get(ends);
    this.#strangers.delete(ends);
    clearTimeout(stranger?.timer);
    return stranger?.transport;
  }

  #expel(ends: string, reason: string): void {
    const transport = this.#forget(ends);
    if (transport === undefined) return;
    this.#owner.refused?.(reason, addressOf(transport));
    transport.destroy();
  }

  #answer(request: IncomingMessage, response: ServerResponse): void {
    const [status, body] = isFromBrowser(request)
      ? [403, 'forbidden']
      : request.url?.split('?')[0] !== '/healthz'
        ? [404, 'not found']
        : this.#owner.isHealthy?.() === false
          ? [503, 'draining']
          : [200, 'ok'];
    response.writeHead(status, { 'content-type': 'text/plain', connection: 'close' }).end(`${body}\n`);
  }

  #upgrade(request: IncomingMessage, transport: Socket, head: Buffer): void {
    const [ends, from] = [endsOf(transport), addressOf(transport)];
    transport.on('error', () => transport.destroy());
    if (isFromBrowser(request)) {
      this.#owner.refused?.('it came from a browser', from);
      transport.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', () => transport.destroy());
      return;
    }
    this.#webSockets.handleUpgrade(request, transport, head, (socket) => {
      const limitSize = (): void => {
        if (transport.bytesRead > this.#limits.bytes) this.#expel(ends, 'it sent too much unauthenticated');
      };
      transport.on('data', limitSize);
      socket.on('error', () => {});
      const greeting = makeGreeting();
      socket.send(greeting);
      socket.once('message', (hello: Buffer) => {
        const caller = this.#authenticate(socket, greeting, hello, from);
        if (caller === undefined || this.#forget(ends) === undefined) return;
        transport.off('data', limitSize);
        this.#owner.admit(socket, caller, from);
      });
    });
  }

  #authenticate(socket: WebSocket, greeting: Buffer, hello: Buffer, from: string): Caller | undefined {
    const refuse = (code: number, reason: string): undefined => {
      this.#owner.refused?.(reason, from);
      closeSocket(socket, code, reason);
      return undefined;
    };
    const [version, caller] = [versionOf(hello), callerOf(hello)];
    if (version !== undefined && version !== VERSION)
      return refuse(CloseCode.wrongVersion, `wrong protocol version ${version}`);
    if (version === undefined || caller === undefined) return refuse(CloseCode.malformed, 'malformed hello');
    const key = this.#owner.keyOf(caller);
    if (!isHelloProved(greeting, hello, key)) return refuse(CloseCode.wrongToken, 'wrong token');
    socket.send(makeAnswer(greeting, hello, key));
    return caller;
  }
}

function isFromBrowser({ headers }: IncomingMessage): boolean {
  return headers.origin !== undefined || headers['sec-websocket-origin'] !== undefined;
}

function addressOf(transport: Socket): string {
  return `${transport.remoteAddress}:${transport.remotePort}`;
}

function endsOf(transport: Socket): string {
  return `${addressOf(transport)} ${transport.localAddress}`;
}
