// Random programs, which are edited, cut off and run again on one resume folder. Each run must equal a clean one.
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createContext } from '../../src/index.js';
import { Dice } from '../compiler/dice.js';
import { load, seedsToTry } from '../compiler/fuzzing.js';
import { project } from '../helpers.js';

const ROUNDS = 5;

/** Each takes pairs of a number and a number, and gives such. `#` is a constant of the code. */
const STEPS = [
  'mapValues((v) => v * #.1 + 0.3)',
  'mapValues((v) => helper(v) + #)',
  'mapValues((v) => v * factor)',
  'mapValues((v) => v + table.rates[#])',
  'mapValues((v) => v + shared.value.offset)',
  'mapValues((v) => v + Number(process.env.RESUMED_BONUS))',
  'mapValues((v) => new Money(v)).repartition(#).mapValues((money) => money.worth())',
  'mapValues((v) => (counted.add(v / #), v))',
  'mapValues((v) => { if (Math.round(v) % (# + 2) === 0) throw new Error("bad"); return v; }, { rejects })',
  'map(([k, v]) => [(k * # + 1) % 7, v])',
  'filter(([k]) => k !== #)',
  'flatMap(([k, v]) => [[k, v], [k + #, v / 3]])',
  'mapPartitionsWithIndex((i, pairs) => Array.from(pairs, ([k, v]) => [k, v + i * #]))',
  'sample(false, 0.8, #)',
  'reduceByKey((a, b) => a + b, #)',
  'reduceByKey((a, b) => a * 0.5 + b)',
  'aggregateByKey({ n: #, sum: 0 }, (s, v) => ({ n: s.n + 1, sum: s.sum + v }), (a, b) => ({ n: a.n + b.n, sum: a.sum + b.sum })).mapValues((s) => s.sum / s.n)',
  'groupByKey(#).mapValues((all) => all.reduce((a, b) => a / 2 + b))',
  'map(([k, v]) => `${k} ${v}`).distinct(#).map((text) => text.split(" ").map(Number))',
  'join(other, #).mapValues(([a, b]) => a - b)',
  'leftOuterJoin(other).mapValues(([a, b]) => a + (b ?? #))',
  'union(other)',
  'sortBy(([, v]) => v % #.5)',
  'zipWithIndex().map(([[k, v], i]) => [k, v + i])',
  'topByKey(#).flatMapValues((top) => top)',
  'distinctBy(([, v]) => Math.round(v) % (# + 5))',
  'statsByKey(#).mapValues((stats) => stats.mean)',
  'coalesce(#)',
  'cache()',
];
const ROWS = `sc.csvFile(input, { types: { k: 'number', v: 'number', w1: 'number', w2: 'number', w3: 'number', w4: 'number' } }).keyBy((row) => row.k)`;
const SOURCES = [
  'sc.textFile(input).map((line) => line.split(",", 2).map(Number)).filter(([k]) => k >= 0)',
  'sc.csvFile(input, { types: { k: "number", v: "number" } }).map((row) => [row.k, row.v])',
  'sc.parallelize(records, 3)',
  // Only some fields cross these shuffles.
  `${ROWS}.groupByKey(#).flatMapValues((rows) => rows.map((row) => row.v + row.w#))`,
  `${ROWS}.reduceByKey((a, b) => (b.w# > a.v ? b : a), #).mapValues((row) => row.w#)`,
  `${ROWS}.join(other, #).mapValues(([row, n]) => row.w# - n)`,
];
const ACTIONS = [
  'collect()',
  'values().sum()',
  'take(#)',
  'countByKey().then((counts) => [...counts])',
  'saveAsJsonFile(output, { overwrite: true })',
  'map(([k, v]) => ({ k, v })).saveAsCsvFile(output, { overwrite: true })',
  'map(([k, v]) => ({ k, v })).saveAsParquetFile(output, { overwrite: true })',
];

function randomProgram(dice: Dice, folder: string) {
  const small = () => 1 + dice.below(4);
  const fill = (text: string) => text.replaceAll('#', () => `${small()}`);
  const pairs = () => dice.times(5 + dice.below(30), () => [dice.below(7), dice.below(1000) / 7]);
  const writeDay = (day: number) =>
    writeFileSync(
      join(folder, 'in', `${day}.csv`),
      [
        'k,v,w1,w2,w3,w4,filler',
        ...pairs().map((pair) => [...pair, ...dice.times(4, () => dice.below(100)), filler]),
        '',
      ].join('\n'),
    );
  const steps = dice.times(2 + dice.below(5), () => dice.pick(STEPS));
  const code = steps.map(fill);
  const actions = dice.times(2, () => fill(dice.pick(ACTIONS)));
  const numbers = { factor: 2, rate: 3, offset: 4, helper: 5, worth: 6, bonus: 7, lines: 0 };
  const data = { records: pairs(), other: pairs().slice(0, 5) };
  const sourceKind = dice.pick(SOURCES);
  let source = fill(sourceKind);
  // Only shuffles of 2 MB of input are narrowed.
  const filler = sourceKind.startsWith(ROWS) ? 'x'.repeat(80_000) : '';
  const options = { parallelism: 3 };
  let days = 0;
  while (days < 2) writeDay(days++);

  const edit = () => {
    const at = dice.below(steps.length);
    dice.oneOf<unknown>(
      () => (source = fill(sourceKind)),
      () => (code[at] = fill(steps[at])),
      () => (code[at] = fill((steps[at] = dice.pick(STEPS)))),
      () => (actions[dice.below(2)] = fill(dice.pick(ACTIONS))),
      () => numbers[dice.pick(Object.keys(numbers)) as 'rate']++,
      () => numbers[dice.pick(Object.keys(numbers)) as 'rate']++,
      () => (data[dice.pick(['records', 'other'] as const)][dice.below(5)][1] += 1),
      () => writeDay(dice.chance(0.5) ? days++ : dice.below(days)),
      () => (options.parallelism = small()),
    );
  };
  const text = () => `${'\n'.repeat(numbers.lines)}(async (sc, input, outputs) => {
    const factor = ${numbers.factor};
    const table = { rates: [0, 1, 2, 3, 4].map((i) => i * ${numbers.rate}) };
    const shared = sc.broadcast({ offset: ${numbers.offset} });
    const helper = (v) => v / ${numbers.helper};
    class Money { constructor(cents) { this.cents = cents; } worth() { return this.cents / ${numbers.worth}; } }
    const [counted, rejects] = [sc.accumulator(0), sc.rejects()];
    const [records, other] = [${JSON.stringify(data.records)}, sc.parallelize(${JSON.stringify(data.other)}, 2)];
    process.env.RESUMED_BONUS = '${numbers.bonus}';
    const rdd = ${[source, ...code].join('\n      .')};
    const results = [];
    ${actions.map((action, i) => `{ const output = outputs[${i}]; results.push(await rdd.${action}, counted.value); }`).join('\n    ')}
    return [results, await rejects.records.collect()];
  })`;
  return { edit, text, options };
}

function filesIn(folder: string) {
  const names = statSync(folder, { throwIfNoEntry: false }) ? readdirSync(folder).sort() : [];
  return names.map((name) => [name, readFileSync(join(folder, name), 'latin1')]);
}

function damage(dice: Dice, folder: string) {
  for (const name of readdirSync(folder)
    .sort()
    .filter(() => dice.chance(0.3))) {
    const bytes = readFileSync(join(folder, name));
    bytes[dice.below(bytes.length)] ^= 1;
    if (dice.chance(0.5)) rmSync(join(folder, name));
    else
      writeFileSync(
        join(folder, name),
        bytes.subarray(0, dice.chance(0.3) ? dice.below(bytes.length) : undefined),
      );
  }
}

test.each(seedsToTry(5))('program %i', { timeout: 120_000 }, async (seed) => {
  const dice = new Dice(seed);
  const folder = project({ 'in/0.csv': '' });
  const program = randomProgram(dice, folder);
  onTestFinished(() => {
    delete process.env.RESUMED_BONUS;
  });
  const resume = join(folder, 'kept');
  let versions = 0;

  const run = async (main, name: string, options: object, tasksLeft = Infinity) => {
    const sc = await createContext({
      backend: 'sync',
      workers: 2,
      progress: false,
      ...program.options,
      ...options,
    });
    const outputs = [0, 1].map((i) => join(folder, `${name}-${i}`));
    const computed: string[] = [];
    sc.on('warning', () => {});
    sc.on('stageStart', ({ label, reuse, tasks }) => {
      if (reuse?.changes.length && tasks > reuse.tasks) computed.push(`${label}: ${reuse.changes.join()}`);
    });
    sc.on('taskEnd', () => {
      if (--tasksLeft === 0) void sc.stop();
    });
    try {
      const results = await main(sc, join(folder, 'in'), outputs);
      const saves = program
        .text()
        .match(/results.push\(.*/g)!
        .map((line) => line.includes('saveAs'));
      return { outcome: [results, outputs.filter((_, i) => saves[i]).map(filesIn)], computed };
    } finally {
      await sc.stop();
    }
  };
  const tuning = () => ({
    resume,
    backend: dice.chance(0.1) ? 'threads' : 'sync',
    optimize: dice.pick([true, false, undefined]),
    memory: dice.pick(['64KB', '1GB']),
  });

  for (let round = 0; round < ROUNDS; round++) {
    const text = program.text();
    const main = load(text, join(folder, `program-${versions++}.js`));
    if (dice.chance(0.4))
      await run(main, 'resumed', tuning(), 1 + dice.below(12)).catch(({ code }) =>
        expect(code).toBe('CONTEXT_STOPPED'),
      );
    const clean = await run(main, 'clean', {});
    expect((await run(main, 'resumed', tuning())).outcome, text).toEqual(clean.outcome);
    if (dice.chance(0.3)) damage(dice, join(resume, 'tsrdd-kept'));
    else if (round === 0)
      expect(await run(main, 'resumed', tuning()), text).toEqual({ outcome: clean.outcome, computed: [] });
    dice.times(dice.below(3), program.edit);
  }
});
