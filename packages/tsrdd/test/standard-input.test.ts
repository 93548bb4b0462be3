import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { project, start } from './helpers.js';

async function piped(input, body, files = {}) {
  const program = `
    import { createContext } from 'tsrdd';
    const sc = await createContext({ backend: 'threads', workers: 1, memory: '1MB' });
    console.log(JSON.stringify(await (async () => { ${body} })()));`;
  const { child, ended } = start(project({ 'main.mjs': program, ...files }), ['main.mjs']);
  child.stdin.on('error', () => {}).end(input);
  const { stdout, stderr } = await ended;
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

test('standard input is read like a file of the same bytes, past the budget and more than once', async () => {
  const rows = Array.from({ length: 30_000 }, (_, id) =>
    id === 20_000 ? 'short' : `${id},"a\n${'b'.repeat(20)}"`,
  );
  const text = `id,note\n${rows.join('\n')}\n`;
  const body = `
    const skipMalformed = sc.accumulator(0);
    const sizesOf = (rdd) => rdd.glom().map((part) => part.length).collect();
    const rows = sc.csvFile('-', { skipMalformed, pathField: 'from' });
    const [sizes, { from }] = await Promise.all([sizesOf(rows), rows.first()]);
    const skipped = skipMalformed.value;
    const second = await createContext({ backend: 'sync' });
    return {
      from, skipped, sizes,
      sizesOfCopy: await sizesOf(sc.csvFile('copy', { skipMalformed })),
      malformed: await sc.csvFile('-').count().catch((error) => error.message),
      again: await second.textFile('-').count().catch((error) => error.message),
    };`;
  const result = await piped(text, body, { copy: text });
  expect(result.sizes.reduce((a, b) => a + b)).toBe(29_999);
  expect(result).toMatchObject({
    from: '-',
    skipped: 1,
    sizesOfCopy: result.sizes,
    malformed: expect.stringContaining('line 40002'),
    again: expect.stringContaining('read already'),
  });
});

test('rows of standard input that cannot be read are rejected with their lines', async () => {
  const lines = Array.from({ length: 100_000 }, (_, i) => `{"cents":"${i}"}`);
  [lines[1], lines[50_000], lines[90_000]] = ['{"cents":', '{"cents":"x"}', '}'];
  const body = `
    const rejects = sc.rejects();
    const rows = sc.jsonFile('-', { rejects, lineField: 'at' });
    const count = await rows.map(({ cents }) => BigInt(cents), { rejects }).count();
    return [count, await rejects.records.collect()];`;
  expect(await piped(lines.join('\n'), body)).toMatchObject([
    99_997,
    [
      { file: '-', line: 2, record: '{"cents":' },
      { file: '-', line: 90_001, record: '}' },
      { record: { cents: 'x', at: 50_001 } },
    ],
  ]);
});

test('compressed input is known by its bytes, and a file named - comes first', async () => {
  const body = `
    const values = await sc.jsonFile('-').collect();
    (await import('node:fs')).writeFileSync('-', '3');
    return [values, await sc.jsonFile('-').collect()];`;
  expect(await piped(gzipSync('1\n2\n'), body)).toEqual([[1, 2], [3]]);
});
