// A nightly load that keeps its bad records, with their lines, and saves the rest.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createContext } from 'tsrdd';
import { z } from 'zod';

const folder = mkdtempSync(join(tmpdir(), 'events-'));
const lines = Array.from({ length: 1000 }, (_, id) => JSON.stringify({ id, user: `u${id % 7}`, cents: id }));
lines[41] = '{"id":41,"user":"u6","cen';
lines[700] = '{"id":700,"user":"u0","cents":"n/a"}';
writeFileSync(join(folder, 'events.jsonl'), lines.join('\n'));

const Event = z.object({ id: z.number(), user: z.string(), cents: z.number() });

const sc = await createContext();
// With over 1% of bad records, something is wrong with the feed: the job then fails, and saves nothing.
const bad = sc.rejects({ maxRatio: 0.01 });

await sc
  .jsonFile(join(folder, 'events.jsonl'), { rejects: bad })
  .map((row) => Event.parse(row), { rejects: bad })
  .saveAsParquetFile(join(folder, 'clean'));
await bad.records.saveAsJsonFile(join(folder, 'dead-letters'));

console.log(`${await sc.parquetFile(join(folder, 'clean')).count()} saved, ${bad.count} rejected`);
for await (const { line, error, record } of bad.records)
  console.log(`line ${line}: ${error.name}: ${JSON.stringify(record)}`);

await sc.stop();
rmSync(folder, { recursive: true });
