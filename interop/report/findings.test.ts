// What the page tells of a job's data and speed, first live and then in the report.
import { expect, test } from 'vitest';
import { watch } from './watched-program.js';

/** Checks the live page once the program has ended, and then its report. */
async function onBothPages(program: Awaited<ReturnType<typeof watch>>, check: () => Promise<void>) {
  await program.shows(/^Ended/, '#status');
  await check();
  await program.ended;
  await program.openReport();
  await check();
  expect(program.complaints).toEqual([]);
}

/** A line of a program that writes `rows.csv`. `row` is the text of a function from a row's index to its line. */
const writeCsv = (header: string, length: number, row: string) =>
  `(await import('node:fs')).writeFileSync('rows.csv', ['${header}', ...Array.from({ length: ${length} }, (_, i) => (${row})(i)), ''].join('\\n'));`;

test('it shows warnings, skipped rows, rejects and accumulators', async () => {
  const program = await watch(`
    ${writeCsv('id,price', 4, `(i) => ['1,2', '3', 'x,4', '5,6'][i]`)}
    const [seen, bad] = [sc.accumulator(0, { name: 'rows seen' }), sc.rejects({ name: 'bad ids' })];
    const rows = sc.csvFile('rows.csv', { skipMalformed: sc.accumulator(0) });
    await rows.map((row) => (seen.add(1), BigInt(row.id)), { rejects: bad }).count();
    await sc.parallelize([[1, 'a']]).join(sc.parallelize([['1', 'b']])).count();`);
  const { text } = program;
  await onBothPages(program, async () => {
    expect(await text('.warning')).toMatch(
      /^Warning: join at job.mjs:6:\d+ has keys of type number .* so none match/,
    );
    expect(await text('.skipped')).toMatch(/^1 malformed row skipped by csvFile at job.mjs:4:/);
    expect(await text('.rejects')).toMatch(
      /^1 record rejected\. It went to sc\.rejects\(\{ name: "bad ids" \}\) map at .* record: \{ id: "x", price: "4" \} from: \S*rows.csv, line 4/,
    );
    expect(await text('#accumulators')).toContain('rows seen: 3');
    expect(await text()).not.toContain('Nothing stands out');
  });
});

test('it names a join whose keys have one type, but never match', async () => {
  const program = await watch(`await sc.parallelize([['a', 1]]).join(sc.parallelize([['A', 1]])).count();`);
  await onBothPages(program, async () => {
    expect(await program.text('.no-match')).toMatch(
      /^join at job.mjs:\d+:\d+ in job 1 This join matched nothing/,
    );
  });
});

test('it counts the attempt that failed the job', async () => {
  const program = await watch(`await sc.parallelize(['x'], 1).map((text) => BigInt(text)).count();`);
  await onBothPages(program, async () => {
    expect(await program.text('#summary')).toMatch(/1 job failed\..* Failed attempts 1 /);
  });
});

test('it names the one of three steps that takes the time', async () => {
  const program = await watch(`
    await sc.range(0, 60, 1, 2).filter(function isWanted(n) { return n >= 0; })
      .map(function score(n) { spin('never', 50); return n; })
      .keyBy(function lastDigit(n) { return n % 10; })
      .reduceByKey((a, b) => a + b, 2).count();`);
  await onBothPages(program, async () => {
    expect(await program.text('.slow-step')).toMatch(/^map \(score\) at job.mjs:3:\d+ .* This step takes/);
    expect(await program.text('.step')).toMatch(/^map \(score\) at job.mjs:3:\d+ \d+%/);
  });
});

test('it says what to write for a CSV job that is not compiled, or that mostly falls back', async () => {
  const program = await watch(`
    ${writeCsv('id,price,note', 20_000, '(i) => `${i},${i % 10},x`')}
    await sc.csvFile('rows.csv').map((row) => JSON.stringify(row)).count();
    const dear = sc.accumulator(0);
    await sc.csvFile('rows.csv').map((row) => { if (+row.price > 1) dear.add(1); return +row.price; }).sum();
    await sc.csvFile('rows.csv').map((row) => ({ id: row.id, price: +row.price })).map((row) => JSON.stringify(row)).count();`);
  await onBothPages(program, async () => {
    // The third job follows the advice, and gets none.
    expect(await program.page.locator('.not-compiled').count()).toBe(2);
    expect(await program.text('.not-compiled:has-text("job 1")')).toMatch(
      /^csvFile at job.mjs:3:.* could be read faster: .*JSON\.stringify.* rows\.map\(\(row\) => \(\{ id: row\.id/,
    );
    expect(await program.text('.not-compiled:has-text("job 2")')).toMatch(
      /^csvFile at job.mjs:5:.* 80% of 20,000 records could not use the fast, compiled form.* Update it only for rare records.* rows\.filter\(/,
    );
  });
});

test('a file of 2.2 MB is 2.2 MB in, however it is split', async () => {
  const program = await watch(`
    ${writeCsv('a,b', 210_000, `() => '12345,6789'`)}
    await sc.csvFile('rows.csv').count();`);
  const { page, text } = program;
  await onBothPages(program, async () => {
    if (!(await page.locator('#job-1 .stages').isVisible())) await page.locator('#job-1 summary').click();
    expect(await text('#job-1 .stages :is(th, td):nth-child(5)')).toMatch(/^Bytes in 2\.2 MB ?$/);
  });
});

/** The end of a job whose last stage runs on until the test opens the gate. */
const HELD = `.mapPartitions(async (pairs) => {
  let count = 0;
  for (const _ of pairs) if (++count === 40_000) await until('seen');
  return [count];
}).sum();`;

// The sizes are estimates, from a sample.
test.each([
  {
    name: 'a key of 3,000 × 1,000 matches',
    source: `const side = (hot) => sc.range(0, hot + 5000).keyBy((n) => (n < hot ? 'unknown' : 'k' + n));
      await side(3000).join(side(1000), 64)`,
    advice:
      /^join at job.mjs:2:.* "unknown": about (2\.9\d?|3|3\.0\d)M matches, of \S+k × \S+ records .* the result itself is that large/,
  },
  {
    name: "a key with 45% of a join's records, in 64 partitions",
    source: `const orders = sc.range(0, 100_000).keyBy((n) => (n % 20 < 9 ? 'guest' : 'k' + n));
      await orders.join(sc.parallelize([['guest', 1]]), 64)`,
    advice: /^join at job.mjs:2:.* about 4\d% .* "guest": about 4[\d.]+k records .* sc\.broadcast/,
  },
  {
    name: 'each of two long keys that begin alike',
    source: `const keys = ['a', 'b'].map((end) => 'x'.repeat(300) + end);
      await sc.range(0, 90_000).keyBy((n) => keys[n % 2]).join(sc.parallelize(keys).keyBy((key) => key), 64)`,
    advice: /x([ab])" #\w+: about 4[\d.]+k records "x+…x+(?!\1)[ab]" #\w+: about 4[\d.]+k records/,
  },
])('while the stage runs, it names $name', async ({ source, advice }) => {
  const { shows, text, open, ended, openReport } = await watch(source + HELD);
  await shows(advice, '.skew');
  expect(await text('.skew')).toContain('so far');
  expect(await text('#status')).toBe('live 1 job running.');
  open('seen');
  expect(await ended).toEqual([0, null]);
  await openReport();
  expect(await text('.skew')).toMatch(advice);
});
