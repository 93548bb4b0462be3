import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createContext } from 'tsrdd';
import { expect, test, vi } from 'vitest';
import { node, project, start, TSRDD } from './helpers.js';
import { reportOf, textOf } from './reports.js';

test('the report is written when a failure ends the program, and keeps its message as text', async () => {
  const cwd = project({
    'job.mjs': `import { createContext } from 'tsrdd';
      const sc = await createContext({ backend: 'sync', report: 'reports/run.html' });
      await sc.range(0, 1).foreach(() => { 
        throw new Error('<script>"&', { cause: new RangeError('the root') });
      });`,
  });
  expect((await node(cwd, ['job.mjs'])).status).toBe(1);
  const page = readFileSync(join(cwd, 'reports/run.html'), 'utf8');
  expect(page).toContain('USER_ERROR');
  expect(page).toContain('&#60;script&#62;&#34;&#38;');
  expect(page).not.toContain('<script');
  expect(textOf(page)).toMatch(
    /Ended with exit code 1. 1 job failed.* record: 0 at .*job.mjs:4:.* caused by RangeError: the root/,
  );
});

test('a report that cannot be written is refused before any work', async () => {
  await expect(createContext({ backend: 'sync', report: project() })).rejects.toMatchObject({
    code: 'INVALID_CONFIG',
    message: expect.stringMatching(/^Option "report" in createContext\(\) .* it is a folder/),
  });
});

test('a context that lives long keeps its latest jobs, one that failed, and one that still runs', async () => {
  const { page, text } = await reportOf(
    async (sc) => {
      await sc
        .parallelize(['x'])
        .map((text) => BigInt(text))
        .count()
        .catch(() => {});
      void sc
        .range(0, 1)
        .foreach(() => new Promise((resolve) => setTimeout(resolve, 60_000).unref()))
        .catch(() => {});
      for (let i = 0; i < 203; i++) await sc.range(0, 1).count();
    },
    { parallelism: 1, backend: 'threads', workers: 2 },
  );
  const ids = [...page.matchAll(/<details id="job-(\d+)"/g)].map(([, id]) => Number(id));
  expect([ids.length, ...ids.slice(0, 3)]).toEqual([200, 1, 2, 8]);
  expect(text).toContain('Ended. 1 job failed. 1 job cancelled. 203 jobs succeeded.');
});

test('it shows warnings, skipped rows, rejects, accumulators and calls, and warnings still reach stderr', async () => {
  const cwd = project({ 'rows.csv': 'a,b\n1,2\n3\nx,4\n' });
  const printed = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const { text } = await reportOf(async (sc) => {
    const [seen, bad] = [sc.accumulator(0, { name: 'seen' }), sc.rejects({ name: 'bad ids', maxCount: 5 })];
    const rows = sc.csvFile(join(cwd, 'rows.csv'), { skipMalformed: sc.accumulator(0) });
    await rows.map((row) => (seen.add(1), BigInt(row.a)), { rejects: bad }).count();
    await sc
      .parallelize([[1, 1]])
      .join(sc.parallelize([['1', 1]]))
      .count();
    await sc
      .range(0, 4, 1, 1)
      .mapAsync(
        async (n, { attempt }) => {
          if (n === 0 && attempt === 1) throw new Error('busy');
        },
        { limit: sc.rateLimit({ perSecond: 500, concurrent: 2 }), retry: { attempts: 2, delay: 1 } },
      )
      .count();
  });
  expect(printed).toHaveBeenCalledOnce();
  printed.mockRestore();
  expect(text).toMatch(/Warning: join at /);
  expect(text).not.toContain('This join matched nothing');
  expect(text).toMatch(/1 malformed row skipped by csvFile at /);
  expect(text).toMatch(
    /1 record rejected\. It went to sc\.rejects\(\{ name: "bad ids" \}\) \(maxCount: 5\) map at .* record: \{ a: "x", b: "4" \} from: \S+rows.csv, line 4/,
  );
  expect(text).toContain('seen : 2');
  expect(text).toMatch(/mapAsync at \S+ 5 0 1 0 500 a second, 2 at once/);
});

test('with showRecords off, it has no record and no key', async () => {
  const { text } = await reportOf(
    async (sc) => {
      const secrets = sc.range(0, 40_000).map((n) => `secret${n % 10 < 8 ? 0 : n}`);
      const last = sc.accumulator('', (_, b) => b);
      await secrets
        .keyBy((text) => (last.add(text), text))
        .groupByKey()
        .count();
      const few = sc.parallelize(['secret']);
      await few.map((text) => BigInt(text), { rejects: sc.rejects() }).count();
      await few
        .map((text) => {
          throw new Error(`no ${text}`, { cause: new RangeError(text) });
        })
        .count()
        .catch(() => {});
    },
    { showRecords: false },
  );
  expect(text).toMatch(/The job failed.* caused by RangeError .*1 record rejected.*One key has about/);
  expect(text).not.toContain('secret');
});

test('each byte of a file counts once, however it is split', async () => {
  const cwd = project({ 'rows.csv': `a,b\n${'12345,6789\n'.repeat(210_000)}` });
  const { text } = await reportOf((sc) => sc.csvFile(join(cwd, 'rows.csv')).count(), { parallelism: 16 });
  expect(text).toContain(' 2.2 MB ');
});

test('a stage that counts its records has none going out', async () => {
  const recordsOut = async (action: string) => {
    const { page } = await reportOf((sc) => sc.range(0, 50)[action]());
    return textOf(
      /<table class="stages">[^]*?<\/table>/
        .exec(page)![0]
        .split('<td')[6]
        .replace(/^[^>]*>/, ''),
    ).trim();
  };
  expect([await recordsOut('count'), await recordsOut('sum'), await recordsOut('collect')]).toEqual([
    '–',
    '–',
    '50',
  ]);
});

test('the page explains its words, where it uses them', async () => {
  const cwd = project({ 'clean.csv': 'n\n1\n', 'odd.csv': 'n\n1\n2\nNaN\n' });
  const textFor = async (name: string) =>
    (
      await reportOf((sc) =>
        sc
          .csvFile(join(cwd, name), { types: { n: 'number' } })
          .map((row) => row.n)
          .sum(),
      )
    ).text;
  const [clean, odd] = [await textFor('clean.csv'), await textFor('odd.csv')];
  expect(clean).toMatch(/on bytes: numbers .*"On bytes" lists/);
  expect(clean).not.toContain('A record is run as written');
  expect(odd).toMatch(/A record is run as written.* written as NaN/);
});

test('it says what an earlier run left for each stage, and what changed', async () => {
  const resume = project();
  const run = (factor: number) =>
    reportOf(
      (sc) =>
        sc
          .range(0, 100)
          .keyBy((n) => n % 3)
          .reduceByKey((a, b) => a + b)
          .mapValues((n) => n * factor)
          .collect(),
      { resume },
    );
  expect((await run(1)).text).not.toContain('Tasks reused');
  expect((await run(1)).text).toMatch(/Tasks reused \d+ .*Reused 4 of 4 tasks from an earlier run/);
  expect((await run(2)).text).toMatch(/Reused 0 of 4 tasks from an earlier run\. .*mapValues/);
});

test('SIGTERM leaves a report, on a backend that hears it and on one that cannot', async () => {
  const cwd = project({
    'job.mjs': `import { createContext } from 'tsrdd';
      const sc = await createContext({ workers: 1 });
      await sc.range(0, 1).count();
      setTimeout(() => console.log('ready'), 1200);
      await sc.range(0, 1).foreach(() => new Promise((resolve) => setTimeout(resolve, 60_000)));`,
  });
  const states = { threads: 'Ended by SIGTERM.', sync: 'Still running when this was written.' };
  await Promise.all(
    Object.entries(states).map(async ([backend, state]) => {
      const { child, output, ended } = start(cwd, [
        TSRDD,
        'run',
        '-b',
        backend,
        '--report',
        backend,
        'job.mjs',
      ]);
      await vi.waitFor(() => expect(output.stdout).toContain('ready'), 60_000);
      child.kill('SIGTERM');
      expect((await ended).status).toBe('SIGTERM');
      expect(textOf(readFileSync(join(cwd, backend), 'utf8'))).toContain(
        `${state} 1 job did not finish. 1 job succeeded.`,
      );
    }),
  );
});

test('two contexts of one program each get a report', async () => {
  const cwd = project();
  const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
  for (const action of ['count', 'sum'] as const) {
    await using sc = await createContext({ backend: 'sync', report: join(cwd, 'run.html') });
    await sc.range(0, 1)[action]();
  }
  expect(printed.mock.calls.join()).toContain('run-2.html');
  printed.mockRestore();
  expect(readFileSync(join(cwd, 'run.html'), 'utf8')).toContain('count at');
  expect(readFileSync(join(cwd, 'run-2.html'), 'utf8')).toContain('sum at');
});

test('a stage bears the last name given to an RDD in it, though steps follow', async () => {
  await using sc = await createContext({ backend: 'sync', parallelism: 1 });
  const labels: string[] = [];
  sc.on('stageStart', ({ label }) => labels.push(label));
  await sc.range(0, 1).setName('digits').map(String).setName('texts').filter(Boolean).count();
  expect(labels).toEqual([expect.stringMatching(/^texts: count at /)]);
});

test('the page says what was compiled, what stopped the rest, and how many records fell back', async () => {
  const cwd = project({ 'rows.csv': `<b>,n,unused\n${'a,1,x\n'.repeat(99)}b,-1,y\n` });
  const report = join(cwd, 'run.html');
  const sc = await createContext({ backend: 'sync', report, optimize: true });
  const rows = sc.csvFile(join(cwd, 'rows.csv'));
  const negatives = sc.accumulator(0);
  await rows
    .map((row) => {
      if (+row.n < 0) negatives.add(1);
      return row['<b>'].length;
    })
    .sum();
  await rows.map((row) => JSON.stringify(row)).count();
  await sc.stop();
  const tables = readFileSync(report, 'utf8').match(/<table class="compiled">[^]*?<\/table>/g)!;
  const [compiled, stopped] = tables.map((table) => table.replaceAll(/(<[^>]*>|\s)+/g, ' '));
  expect(compiled).toMatch(/(n, &#60;b&#62;|&#60;b&#62;, n) map .* it calls add at .* 1 $/);
  expect(stopped).toMatch(/ all none .*JSON\.stringify/);
});
