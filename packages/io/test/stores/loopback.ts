// What the fault-injecting servers share. They are for faults only: interop/ tests against the real ones.
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';

export interface Call {
  readonly method: string;
  readonly url: URL;
  /** Decoded, and not normalised as a URL's would be. */
  readonly path: string;
  readonly headers: IncomingHttpHeaders;
  readonly body: Buffer;
}

export interface Reply {
  readonly status?: number;
  readonly headers?: Record<string, string | number | undefined>;
  readonly body?: string | Buffer;
  /** Sends this many bytes of the body, and then closes the connection or goes silent. */
  readonly stop?: { readonly after: number; readonly by: 'cut' | 'stall' };
  readonly isChunked?: boolean;
}

/** Stands between a client and a server. `serve` does what the call asks, and gives the usual reply. */
export type Meddler<C = Call> = (
  call: C,
  serve: () => Reply,
) => Reply | 'reset' | undefined | Promise<Reply | 'reset' | undefined>;

/** One address of a server. Each client of a test has its own, so that faults can tell them apart. */
export interface Listener<C = Call> {
  readonly origin: string;
  meddle: Meddler<C> | undefined;
  close(): void;
}

export async function openListener<C>(
  parse: (call: Call) => C,
  serve: (call: C) => Reply,
): Promise<Listener<C>> {
  const server = createServer(async (request, response) => {
    const body = await buffer(request).catch(() => undefined);
    if (body === undefined) return;
    const { method = '', url = '', headers } = request;
    const path = decodeURIComponent(url.split('?', 1)[0]);
    const call = parse({ method, url: new URL(listener.origin + url), path, headers, body });
    const reply = (await listener.meddle?.(call, () => serve(call))) ?? serve(call);
    if (reply === 'reset') return void request.socket.destroy();
    const bytes = Buffer.from(reply.body ?? '');
    const given = Object.entries(reply.headers ?? {}).filter(([, value]) => value !== undefined);
    const length = reply.isChunked ? {} : { 'content-length': bytes.length };
    response.writeHead(reply.status ?? 200, { ...length, ...Object.fromEntries(given) });
    const { stop } = reply;
    if (stop === undefined || stop.after >= bytes.length) return void response.end(bytes);
    response.write(bytes.subarray(0, stop.after), () => stop.by === 'cut' && request.socket.end());
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const listener: Listener<C> = {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    meddle: undefined,
    close: () => server.close().closeAllConnections(),
  };
  return listener;
}

/** The part of `bytes` that a Range header asks for. */
export function ranged(bytes: Buffer, range: string | undefined, headers: Reply['headers'] = {}): Reply {
  const bounds = /^bytes=(\d+)-(\d+)$/.exec(range ?? '');
  if (bounds === null) return { headers, body: bytes };
  const [first, last] = [Number(bounds[1]), Math.min(Number(bounds[2]), bytes.length - 1)];
  if (first > last) return { status: 416, headers: { 'content-range': `bytes */${bytes.length}` } };
  const extent = { 'content-range': `bytes ${first}-${last}/${bytes.length}` };
  return { status: 206, headers: { ...headers, ...extent }, body: bytes.subarray(first, last + 1) };
}
