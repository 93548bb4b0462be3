// Serves the page while the context works, and then sends what changes as server-sent events.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { dirname, join } from 'node:path';
import { html } from '../page/html.js';
import { pageOf, sectionsOf } from '../page/page.js';
import type { Run } from '../page/run.js';
import { Changes } from './changes.js';

const HOST = '127.0.0.1';
/** The port is not checked, since a tunnel may change it. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;
const UPDATE_INTERVAL = 1000;

const HEADERS = {
  Allow: 'GET, HEAD',
  'Cache-Control': 'no-store',
  'Content-Security-Policy': "frame-ancestors 'none'",
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
};

export interface LivePage {
  readonly address: string;
  /** Sends the last state at once, since the process may be about to end. */
  end(run: Run): void;
}

/** By their paths after the token. */
function readScripts(): Map<string, string> {
  const { resolve } = createRequire(import.meta.url);
  const files = {
    '/live-page.js': join(dirname(resolve('tsrdd/package.json')), 'dist/browser/live-page.js'),
    '/morphdom.js': resolve('morphdom/dist/morphdom-esm.js'),
  };
  return new Map(Object.entries(files).map(([path, file]) => [path, readFileSync(file, 'utf8')]));
}

/** Nothing here keeps the process alive, and nothing is drawn while no browser looks. */
export async function serveLivePage(runSoFar: () => Run): Promise<LivePage> {
  const root = `/${randomBytes(24).toString('base64url')}`;
  const scripts = readScripts();
  const changes = new Changes();
  /** The version that each has been sent. */
  const readers = new Map<ServerResponse, number>();

  const update = (run: Run): void => {
    const isLast = run.state.kind !== 'live';
    changes.record(sectionsOf(run));
    for (const [reader, seen] of readers) {
      // One that is behind gets all that it has missed in a later update.
      if (reader.writableNeedDrain && !isLast) continue;
      const event = `id: ${changes.version}\ndata: ${JSON.stringify(changes.since(seen, isLast))}\n\n`;
      readers.set(reader, changes.version);
      if (isLast) reader.end(event);
      else reader.write(event);
    }
  };
  const sendPage = (response: ServerResponse): void => {
    const run = runSoFar();
    const sections = sectionsOf(run);
    changes.record(sections);
    const script = html`<script
      type="module"
      src="${root}/live-page.js"
      data-version="${changes.version}"
    ></script>`;
    send(response, 200, pageOf(run.program, sections, script), 'text/html');
  };
  const addReader = (response: ServerResponse, seen: number): void => {
    response.writeHead(200, { ...HEADERS, 'Content-Type': 'text/event-stream' }).flushHeaders();
    readers.set(response, seen);
    response.on('close', () => readers.delete(response));
  };

  const server = createServer((request, response) => {
    const refusal = refusalOf(request, root);
    if (refusal !== undefined) return send(response, ...refusal, 'text/plain');
    const [path, query] = request.url!.slice(root.length).split('?');
    if (path === '') sendPage(response);
    else if (path === '/changes') addReader(response, Number(request.headers['last-event-id'] ?? query) || 0);
    else if (scripts.has(path)) send(response, 200, scripts.get(path)!, 'text/javascript');
    else send(response, 404, 'There is no such page.', 'text/plain');
  });
  server.on('connection', (socket) => socket.unref());
  await once(server.listen(0, HOST).unref(), 'listening');
  const timer = setInterval(() => readers.size > 0 && update(runSoFar()), UPDATE_INTERVAL).unref();
  return {
    address: `http://${HOST}:${(server.address() as AddressInfo).port}${root}`,
    end(run) {
      clearInterval(timer);
      server.close();
      if (readers.size > 0) update(run);
    },
  };
}

function refusalOf(
  { headers, method, url = '' }: IncomingMessage,
  root: string,
): [number, string] | undefined {
  // Another site's name can be made to resolve to loopback, and its scripts could then read the answers.
  if (!OWN_HOST.test(headers.host ?? '')) return [403, 'This page is served to localhost only.'];
  const [given, wanted] = [Buffer.from(url.slice(0, root.length)), Buffer.from(root)];
  if (given.length !== wanted.length || !timingSafeEqual(given, wanted))
    return [404, 'Use the whole address that the program printed.'];
  return method === 'GET' || method === 'HEAD' ? undefined : [405, 'This page is read-only.'];
}

function send(response: ServerResponse, status: number, body: string, type: string): void {
  response.writeHead(status, { ...HEADERS, 'Content-Type': `${type}; charset=utf-8` });
  response.end(body);
}
