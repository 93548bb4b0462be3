import { isIP, type LookupFunction, type Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { CloseCode } from './close-codes.js';
import { MAX_FRAME_SIZE } from './frames.js';
import { isAnswerProved, makeHello, VERSION, versionOf, type Caller } from './handshake.js';
import { WebSocket } from './libraries.js';
import type { Address } from './messages.js';

export interface Credentials extends Caller {
  readonly key: string;
  /** PEM. Replaces the public authorities. */
  readonly ca?: string | undefined;
}

/** Something answered, and dialling it again will not help until a setting changes. */
export class RefusedError extends Error {}

const TIMEOUT_TURNS = 5;

/**
 * Connects, and proves the key both ways. The executor then stays silent until it gets a message.
 * The connection does not keep the process alive. Errors' messages follow the executor's name.
 */
export function dial(
  { url, ip }: Pick<Address, 'url' | 'ip'>,
  credentials: Credentials,
  timeout: number,
  signal?: AbortSignal,
): Promise<WebSocket> {
  return new Promise((resolve, reject) => {
    let transport: Socket | undefined;
    const socket = new WebSocket(url, {
      perMessageDeflate: false,
      maxPayload: MAX_FRAME_SIZE,
      // Masks protect proxies from scripts in browsers. A mask of zeros is legal, and saves two passes.
      generateMask: (mask) => mask.fill(0),
      ca: credentials.ca,
      ...({ lookup: pinnedTo(ip) } as object),
      finishRequest: (request) => request.once('socket', (opened) => (transport = opened.unref())).end(),
    });
    // Turns, not time, for the reason that `Channel.expectHeartbeats` gives.
    let turns = 0;
    const timer = setInterval(() => {
      if (++turns > TIMEOUT_TURNS) fail(new Error(`did not answer within ${timeout} ms`));
    }, timeout / TIMEOUT_TURNS).unref();
    const abort = (): void => fail(new Error('is no longer wanted'));
    signal?.addEventListener('abort', abort);

    function settle(): void {
      clearInterval(timer);
      signal?.removeEventListener('abort', abort);
      socket.removeAllListeners().on('error', () => {});
    }

    function fail(error: Error): void {
      settle();
      socket.terminate();
      reject(error);
    }

    socket.on('error', (error) => fail(connectionError(error, transport)));
    socket.on('close', (code, reason) => fail(closeError(code, reason.toString())));
    socket.once('message', (greeting: Buffer) => {
      const version = versionOf(greeting);
      if (version !== VERSION) return fail(versionError(version));
      const hello = makeHello(greeting, credentials, credentials.key);
      socket.send(hello);
      socket.once('message', (answer: Buffer) => {
        if (!isAnswerProved(greeting, hello, answer, credentials.key))
          return fail(new RefusedError('could not prove that it has the token'));
        settle();
        resolve(socket);
      });
    });
  });
}

/** Reaches one address of a host, while the certificate is still checked against the host's name. */
function pinnedTo(address: string): LookupFunction {
  const family = isIP(address);
  return (_host, { all }, callback) =>
    process.nextTick(() => (all ? callback(null, [{ address, family }]) : callback(null, address, family)));
}

function versionError(version: string | undefined): RefusedError {
  return new RefusedError(
    version === undefined
      ? 'is not a tsrdd executor'
      : `speaks protocol version ${version}, and this driver ${VERSION}: install the same release of tsrdd on both`,
  );
}

function closeError(code: number, reason: string): Error {
  return code === CloseCode.wrongToken
    ? new RefusedError('refused the token: give the driver and the executor the same TSRDD_TOKEN')
    : new Error(`closed the connection${reason && `: ${reason}`}`);
}

function connectionError(cause: NodeJS.ErrnoException, transport: Socket | undefined): Error {
  if ((transport as TLSSocket | undefined)?.authorizationError) {
    const advice = 'set tlsCa to the authority that signed it, and dial a name that it lists';
    return new RefusedError(`has a certificate that is not trusted (${cause.message}): ${advice}`, { cause });
  }
  if (cause.code === 'EPROTO' && cause.message.includes('wrong version number'))
    return new RefusedError('does not speak TLS: start it with --tls-cert, or dial ws://', { cause });
  return new Error(`cannot be reached (${cause.message || cause.code})`, { cause });
}
