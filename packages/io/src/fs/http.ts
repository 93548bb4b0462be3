// What the stores that speak plain HTTP share.
import { isUtf8 } from 'node:buffer';
import * as http from 'node:http';
import * as https from 'node:https';

const MAX_REDIRECTS = 20;

export interface Exchange {
  readonly request: http.ClientRequest;
  readonly response: Promise<http.IncomingMessage>;
}

interface Extent {
  readonly offset: number;
  readonly size?: number;
}

/** Starts a request, whose body the caller sends. */
export function begin(url: URL, options: http.RequestOptions): Exchange {
  const request = (url.protocol === 'https:' ? https : http).request(url, options);
  const response = new Promise<http.IncomingMessage>((resolve, reject) =>
    request.on('response', resolve).on('error', reject),
  );
  return { request, response };
}

export function send(
  url: URL,
  options: http.RequestOptions,
  body?: Uint8Array,
): Promise<http.IncomingMessage> {
  const { request, response } = begin(url, options);
  request.end(body);
  return response;
}

/** Where a redirect leads. Its own body is dropped. */
export function redirectOf(response: http.IncomingMessage, from: URL): URL | undefined {
  const { location } = response.headers;
  if (location === undefined || ![301, 302, 303, 307, 308].includes(response.statusCode ?? 0))
    return undefined;
  response.resume();
  // Node gives a header's bytes as Latin-1, but servers send names in UTF-8.
  const bytes = Buffer.from(location, 'latin1');
  return new URL(isUtf8(bytes) ? bytes.toString() : location, from);
}

/** Sends a request with no body, and follows redirects. `checkHop` may refuse one. */
export async function follow(
  first: URL,
  options: http.RequestOptions,
  checkHop?: (from: URL, to: URL) => void,
): Promise<http.IncomingMessage> {
  for (let url = first, hops = 0; hops <= MAX_REDIRECTS; hops++) {
    const response = await send(url, options);
    const next = redirectOf(response, url);
    if (next === undefined) return response;
    checkHop?.(url, next);
    url = next;
  }
  throw new Error('it redirects too often');
}

/** Where a response's bytes start, and the size of the whole file if it says. Undefined for a part that does not say which. */
export function statedExtentOf({ statusCode, headers }: http.IncomingMessage): Extent | undefined {
  const toNumber = (digits: string | undefined): number | undefined => (digits ? Number(digits) : undefined);
  // A server may ignore a range.
  if (statusCode !== 206) return { offset: 0, size: toNumber(headers['content-length']) };
  const range = /^bytes (\d+)-\d+\/(?:(\d+)|\*)$/.exec(headers['content-range'] ?? '');
  return range === null ? undefined : { offset: Number(range[1]), size: toNumber(range[2]) };
}

export function extentOf(response: http.IncomingMessage): Extent {
  const extent = statedExtentOf(response);
  if (extent === undefined) throw new Error('the server answered HTTP 206 with no range');
  return extent;
}
