// Asks a paid service about each customer, within its rate limit, and never pays for an answer twice.
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { createContext } from 'tsrdd';

// The service, on this machine. It bills each id, and is sometimes busy.
let [requests, billed] = [0, 0];
const server = createServer((request, response) => {
  void json(request).then((body) => {
    const ids = body as number[];
    if (++requests % 5 === 0) return response.writeHead(429, { 'retry-after': '0.05' }).end();
    billed += ids.length;
    return response.end(JSON.stringify(ids.map((id) => (id % 3 === 0 ? 'gold' : 'basic'))));
  });
});
await once(server.listen(0, '127.0.0.1'), 'listening');
const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/tiers`;

async function tiersOf(ids: number[], signal: AbortSignal): Promise<string[]> {
  const response = await fetch(url, { method: 'POST', body: JSON.stringify(ids), signal });
  if (response.ok) return (await response.json()) as string[];
  const retryAfterMs = 1000 * Number(response.headers.get('retry-after') ?? NaN);
  throw Object.assign(new Error(`HTTP ${response.status}`), { status: response.status, retryAfterMs });
}

const sc = await createContext();
const api = sc.rateLimit({ perSecond: 50 });
const memo = mkdtempSync(join(tmpdir(), 'tiers-'));

for (const customers of [600, 900]) {
  const gold = await sc
    .range(0, customers, 1, 4)
    .mapBatches(50, (ids, { signal }) => tiersOf(ids, signal), {
      limit: api,
      timeout: '30s',
      retry: { attempts: 6, when: (error) => error.status !== 400, after: (error) => error.retryAfterMs },
      memo,
    })
    .filter((tier) => tier === 'gold')
    .count();
  console.log(`${customers} customers, ${gold} gold, ${billed} billed so far`);
}

await sc.stop();
server.close();
rmSync(memo, { recursive: true });
