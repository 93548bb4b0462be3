// Random joins, groups, sorts and caches. The two settings of `optimize` share operators, so each must also
// agree with the conformance suite's model, which computes on plain arrays.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { difference } from '../../../conformance/src/difference.js';
import { createContext } from '../../dist/index.js';
import { Dice } from './dice.js';
import { load, seedsToTry } from './fuzzing.js';
import { runOnModel } from './model-run.js';
import { randomShuffles } from './random-shuffles.js';
import { randomTable } from './random-tables.js';

const seeds = seedsToTry(50);
const home = mkdtempSync(join(tmpdir(), 'tsrdd-shuffle-agreement-'));
const plain = await createContext({ backend: 'sync', optimize: false, progress: false });
afterAll(async () => {
  await plain.stop();
  rmSync(home, { recursive: true });
});

function check(n: number): void {
  if (n === 3) throw new RangeError('planted');
}

/** A seed's files, program and settings, and what the model makes of them. */
async function caseOf(seed: number) {
  const dice = new Dice(seed);
  const folder = join(home, `${seed}`);
  // A join with a hot key is split only if there are threads to share it.
  const [isHot, isLarge] = [seed % 12 === 3, seed % 60 === 59];
  const hasThreads = isLarge || isHot;
  const count = isLarge ? 6000 : isHot ? 500 : dice.pick([8, 40, 40, 200]);
  const tables = [
    randomTable(dice, 'facts', 'v1', count, isHot),
    randomTable(dice, 'others', 'v2', dice.pick([3, 30, isHot ? 10 : count])),
  ];
  const files = new Map<string, Uint8Array>();
  for (const table of tables)
    files.set(join(folder, table.file), await table.bytes(plain, `${folder}-parquet`));
  mkdirSync(folder);
  for (const [path, bytes] of files) writeFileSync(path, bytes);

  const memory = dice.pick(isLarge ? ['1GB', '1MB', '64KB'] : ['1GB', '1GB', '64KB', '4KB']);
  const settings = { memory, ...(hasThreads ? { backend: 'threads', workers: 2 } : { backend: 'sync' }) };
  const fate = dice.pick(['kept', 'deleted', 'rewritten']);
  // On threads, chance decides which partition fails first.
  const mayThrow = !hasThreads && dice.chance(0.3);
  for (let draw = 0; ; draw++) {
    const { source, listing, outlivesFiles } = randomShuffles(dice, tables, { mayThrow, joinsFirst: isHot });
    const program = load(source, join(folder, `program-${draw}.js`));
    const model = await runOnModel(program, plain, folder, check).catch((cause) => {
      throw new Error(`seed ${seed} failed on the model:\n${listing}`, { cause });
    });
    if (model)
      return {
        folder,
        files,
        settings,
        program,
        listing,
        model,
        fate: outlivesFiles && !model.throws ? fate : 'kept',
      };
  }
}

async function outcomeOf({ folder, files, settings, program, fate }, optimize: boolean) {
  for (const [path, bytes] of files) writeFileSync(path, bytes);
  const sc = await createContext({
    ...settings,
    ...(!optimize && { backend: 'sync' }),
    optimize,
    progress: false,
  });
  const counter = sc.accumulator(0);
  const warnings: string[] = [];
  let isCompiled = false;
  sc.on('warning', ({ message }) => warnings.push(message));
  sc.on(
    'taskEnd',
    ({ recordsRead, recordsFallenBack = recordsRead }) => (isCompiled ||= recordsFallenBack < recordsRead),
  );
  const results = [];
  for (const action of program(sc, folder, counter, check)) {
    results.push(await action().catch(({ code, message }) => ({ failed: code, message })));
    for (const [path, bytes] of files) {
      if (fate === 'deleted') rmSync(path, { force: true });
      // In place and to the same length, so that neither an open file nor its size is a guide.
      if (fate === 'rewritten') writeFileSync(path, Buffer.from(bytes).reverse());
    }
  }
  const spills = sc.metrics().spilledBytes > 0;
  await sc.stop();
  return { isCompiled, spills, shown: { results, counter: counter.value, warnings: warnings.sort() } };
}

const PARTIAL_RECORD = /^ {2}record: .* \(fields that the job does not read may be missing; .*\)$/m;

/** What `written` showed, with the line of `optimized` for each failed record that it flags as partial. */
function allowingPartialRecords(written, optimized) {
  const results = written.results.map((result, i) => {
    const line = optimized.results[i]?.message?.match(PARTIAL_RECORD)?.[0];
    if (line === undefined || result?.message === undefined) return result;
    return { ...result, message: result.message.replace(/^ {2}record: .*$/m, () => line) };
  });
  return { ...written, results };
}

test('random shuffles agree with optimize: false and with the model', { timeout: 3_600_000 }, async () => {
  const tally = { compiled: 0, spilled: 0, lostFiles: 0, gaveRecords: 0 };
  for (const seed of seeds) {
    const one = await caseOf(seed);
    const [written, optimized] = [await outcomeOf(one, false), await outcomeOf(one, true)];
    const details = `seed ${seed}: ${JSON.stringify(one.settings)}, files ${one.fate}\n${one.listing}\n`;
    // The model computes every step at once, so it cannot tell which actions meet an error.
    const expected = one.model.results.map((result, i) =>
      one.model.throws && written.shown.results[i]?.message?.includes('planted')
        ? written.shown.results[i]
        : result,
    );
    expect.soft(difference(written.shown.results, expected), `against the model, ${details}`).toBeUndefined();
    const allowed = allowingPartialRecords(written.shown, optimized.shown);
    expect.soft(difference(optimized.shown, allowed), `optimized, ${details}`).toBeUndefined();
    tally.compiled += Number(optimized.isCompiled);
    tally.spilled += Number(optimized.spills);
    tally.lostFiles += Number(one.fate !== 'kept');
    tally.gaveRecords += Number([expected[0]].flat(2).some(Boolean));
    rmSync(one.folder, { recursive: true });
  }
  // Programs that stopped reaching these would pass in vain. A few seeds alone may well miss one.
  if (seeds.length < 50) return;
  for (const [what, least] of Object.entries({
    compiled: 0.5,
    spilled: 0.15,
    lostFiles: 0.2,
    gaveRecords: 0.6,
  }))
    expect(tally[what] / seeds.length, what).toBeGreaterThan(least);
});
