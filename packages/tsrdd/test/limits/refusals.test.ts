// Input past a limit, in a process that has too little memory to build it.
import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { node, project } from '../helpers.js';

/** A program that prints, by name, the result of each job or its error's code and message. */
function programOf(jobs: string): string {
  return `import { createContext } from 'tsrdd';
    const sc = await createContext({ backend: 'sync' });
    const outcomes = {};
    for (const [name, job] of Object.entries(${jobs}))
      outcomes[name] = await job().catch(({ code, message }) => code + ' ' + message);
    console.log(JSON.stringify(outcomes));
    await sc.stop();`;
}

async function inSmallHeap(files: Record<string, string>, jobs: string) {
  const cwd = project({ ...files, 'job.js': programOf(jobs) });
  const { status, stdout, stderr } = await node(cwd, ['--max-old-space-size=64', 'job.js']);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

const failure = (code: string, text: string) => expect.stringMatching(new RegExp(`^${code} .*${text}`));

test('deep values are refused, or passed over, in a small heap', async () => {
  const arrays = (depth: number) => '['.repeat(depth) + ']'.repeat(depth);
  const files = {
    'deep.jsonl': `${arrays(150_000)}\n${'{"k":'.repeat(150_000)}0${'}'.repeat(150_000)}\n`,
    'deeper.jsonl': `0\n${arrays(2_200_000)}\n`,
    'beside.json': `{"other":${arrays(2_200_000)},"rows":[1,2]}`,
  };
  const jobs = `{
    arrays: () => sc.jsonFile('deep.jsonl').collect(),
    objects: () => sc.jsonFile('deep.jsonl').filter((value) => 'k' in value).distinct().count(),
    compared: () => sc.jsonFile('deep.jsonl').filter(Array.isArray).flatMap((list) => [list, [list]]).max(),
    deeper: () => sc.jsonFile('deeper.jsonl', { skipMalformed: sc.accumulator(0) }).count(),
    beside: () => sc.jsonFile('beside.json', { at: 'rows' }).collect(),
  }`;
  expect(await inSmallHeap(files, jobs)).toEqual({
    arrays: failure('LIMIT_EXCEEDED', 'more than 1000 levels'),
    objects: failure('LIMIT_EXCEEDED', 'more than 1000 levels'),
    compared: failure('LIMIT_EXCEEDED', 'A key nests too deeply'),
    deeper: failure('LIMIT_EXCEEDED', 'line 2: the value nests too deeply'),
    beside: [1, 2],
  });
});

test('a row of millions of cells is counted, and never built', async () => {
  const row = `1${';'.repeat(4e6)}\n`;
  const files = { 'below.csv': `a;b\n${row}3;4\n`, 'top.csv': row };
  const jobs = `{
    below: () => sc.csvFile('below.csv', { padRows: true }).count(),
    skipped: () => sc.csvFile('below.csv', { skipMalformed: sc.accumulator(0) }).collect(),
    top: () => sc.csvFile('top.csv', { header: false }).count(),
  }`;
  expect(await inSmallHeap(files, jobs)).toEqual({
    below: failure('MALFORMED_INPUT', 'line 2: the row has 4000001 cells'),
    skipped: [{ a: '3', b: '4' }],
    top: failure('LIMIT_EXCEEDED', 'line 1: the row has 4000001 cells'),
  });
});

// Without its trap handler, as on some processors, Node reserves little.
test.runIf(process.platform === 'linux' && process.arch === 'x64')(
  'a codec that has no room for its WebAssembly names the cure',
  () => {
    const names = ['a.zst', 'a.lz4', 'a.bz2', 'a.xz'];
    const cwd = project({
      ...Object.fromEntries(names.map((name) => [name, 'never decoded'])),
      'job.js': programOf(
        `{ ${names.map((name) => `'${name}': () => sc.textFile('${name}').count()`).join()} }`,
      ),
    });
    const output = execFileSync('sh', ['-c', 'ulimit -v 6000000 && exec "$0" job.js', process.execPath], {
      cwd,
      encoding: 'utf8',
      stdio: 'pipe',
    });
    const cure = failure('LIMIT_EXCEEDED', 'ulimit -v.*--disable-wasm-trap-handler');
    expect(JSON.parse(output)).toEqual(Object.fromEntries(names.map((name) => [name, cure])));
  },
);

test.runIf(process.platform === 'linux' && process.arch === 'x64')(
  'with no room for WebAssembly, keys are folded, grouped and joined all the same',
  () => {
    const cwd = project({
      'a.csv': ['k,n', ...Array.from({ length: 3000 }, (_, i) => `é${i % 700},${i}`)].join('\n'),
      'job.js': `import { createContext } from 'tsrdd';
        const sc = await createContext({ backend: 'sync', parallelism: 3 });
        const pairs = sc.csvFile('a.csv').map((row) => [[row.k, row.n % 2], +row.n]);
        console.log(JSON.stringify(await pairs.reduceByKey((a, b) => a + b).join(pairs.groupByKey()).collect()));
        await sc.stop();`,
    });
    const [limited, free] = ['ulimit -v 6000000 &&', ''].map((limit) =>
      JSON.parse(
        execFileSync('sh', ['-c', `${limit} exec "$0" job.js`, process.execPath], { cwd, encoding: 'utf8' }),
      ),
    );
    expect(limited).toHaveLength(700);
    expect(limited).toEqual(free);
  },
);
