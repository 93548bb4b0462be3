// Stops a commit at each of its store calls in turn, and checks the rule each time.
import { expect } from 'vitest';
import { OutputJob } from '../../src/writing.js';
import { read, SEED, sinkOf, writePart } from '../helpers.js';
import type { Client, Gate, Rig } from './rigs.js';

/** The files that a save makes, each with one line that names its writer. With a mode, their folders in a table. */
type Files = readonly string[];
type Mode = 'append' | 'replacePartitions';

/** What is there at first, what the stopped writer saves, and what the next one does. */
export const SCENES: Readonly<Record<string, readonly [Files | undefined, Files, Files, Mode?]>> = {
  'a new directory': [undefined, ['a', 'b'], ['b', 'c']],
  'fewer parts': [
    ['a', 'b', 'c', 'd'],
    ['a', 'b'],
    ['b', 'c', 'd'],
  ],
  'files that become folders': [
    ['x', 'y/a', 'y/b', 'z/a'],
    ['x/a', 'y', 'z/a', 'z/b'],
    ['x', 'z/b'],
  ],
  'an append that makes its table': [undefined, ['1/1', '2/1'], ['2/1', '3/1'], 'append'],
  'an append': [['1/1', '1/2', '2/1'], ['1/2', '1/3', '3/1'], ['1/3', '2/1'], 'append'],
  'replaced partitions': [['1/1', '1/2', '2/1'], ['1/2', '2/1', '3/1'], ['1/1', '3/1'], 'replacePartitions'],
};

export const STOPS = ['refused', 'unanswered', 'killed', 'frozen'] as const;
export type Stop = (typeof STOPS)[number];

/** Short, since a frozen writer is waited for. */
const LEASE = 150;
const REFUSED = 'refused';

type Contents = string[] | typeof REFUSED;

const folderOf = (line: string): string => line.split(' ')[1];

/** What a directory reads as after a save. A table's lines are in the order of their folders, and then of the commits. */
function after(before: Contents, writer: string, files: Files, mode: Mode | undefined): string[] {
  const added = files.map((name) => `${writer} ${name}`);
  if (mode === undefined) return added.sort();
  const kept =
    before === REFUSED ? [] : before.filter((line) => mode === 'append' || !files.includes(folderOf(line)));
  return [...kept, ...added].sort((a, b) => folderOf(a).localeCompare(folderOf(b)));
}

const outputFormat = {
  async write(records, task) {
    for await (const [name, writer] of records) await task.create(name).write(`${writer} ${name}\n`);
  },
};

interface Saving {
  readonly mode?: Mode;
  readonly gate?: Gate;
  readonly leaseTimeout?: number;
}

/**
 * Saves, with `gate` on the calls of the commit and the clean-up. With a mode it is on all calls, since such a save
 * takes the claim at its start too. Resolves to the error, if there is one.
 */
function save(
  client: Client,
  path: string,
  writer: string,
  files: Files,
  { mode, gate, leaseTimeout }: Saving,
) {
  return client.run(async (options, settings) => {
    const sink = mode
      ? sinkOf('json', { path, mode, partitionBy: ['a', 'b'], ...options })
      : sinkOf('custom', { path, overwrite: true, outputFormat, conf: {}, ...options });
    const records = files.map((name) => (mode ? { a: name[0], b: name[2], writer } : [name, writer]));
    let job: OutputJob | undefined;
    client.gate = mode && gate;
    try {
      job = await OutputJob.begin(sink, { ...settings, leaseTimeout } as never);
      const part = await writePart(await job.conform(sink), job, 0, records);
      client.gate = gate;
      return await job.commit(sink, [part]);
    } catch (error) {
      return job === undefined ? error : await job.abort(error);
    } finally {
      client.gate = undefined;
    }
  });
}

function look(client: Client, path: string, mode: Mode | undefined): Promise<Contents> {
  return client.run(async (options, settings) => {
    client.gate = (call) => {
      expect(call).toMatch(/^(stat|list|read|head|get|GETFILESTATUS|LISTSTATUS|OPEN) /);
      return 'served';
    };
    const warnings: string[] = [];
    const watching = { ...settings, warn: (message) => warnings.push(message) };
    try {
      if (mode === undefined) return (await read('text', `${path}/*`, options, watching)).map(String).sort();
      const rows = await read('json', path, options, watching);
      return rows.length === 0 ? REFUSED : rows.map(({ a, b, writer }) => `${writer} ${a}/${b}`);
    } catch (error) {
      expect(error.message).toMatch(/has not finished|No file matches|does not exist/);
      return REFUSED;
    } finally {
      expect(warnings).toEqual([]);
    }
  });
}

function gateAt(step: number, stop: Exclude<Stop, 'frozen'>): Gate & { calls: string[] } {
  const calls: string[] = [];
  const gate: Gate = (call) => {
    const index = calls.push(call) - 1;
    if (stop === 'killed') return index < step ? 'served' : 'refused';
    return index === step ? stop : 'served';
  };
  return Object.assign(gate, { calls });
}

/** Visits one step in every `stride`, from a seeded start. Resolves to how many it visited. */
export async function sweep(rig: Rig, scene: string, stop: Stop, stride: number): Promise<number> {
  const [before, first, second, mode] = SCENES[scene];
  const OLD = before ? after(REFUSED, 'old', before, mode) : REFUSED;
  const FIRST = after(OLD, 'first', first, mode);
  const withSecond = (contents: Contents): string[] => after(contents, 'second', second, mode);
  const [one, two, reader] = [await rig.client(), await rig.client(), await rig.client()];
  let state = SEED + scene.length + 31 * STOPS.indexOf(stop);
  const random = (below: number): number => (state = (state * 48_271) % 0x7fffffff) % below;

  /** The first writer stands still, mid-call, while the second takes its claim and commits. Then it wakes. */
  async function freezeAt(step: number, path: string): Promise<boolean> {
    let [count, wake, onFrozen] = [0, () => {}, (_call: string) => {}];
    const woken = new Promise<void>((resolve) => (wake = resolve));
    const frozen = new Promise<string>((resolve) => (onFrozen = resolve));
    const gate: Gate = async (call) => {
      if (count++ >= step) await (onFrozen(call), woken);
      return 'served' as const;
    };
    const saving = save(one, path, 'first', first, { mode, gate, leaseTimeout: LEASE });
    const call = await Promise.race([frozen, saving.then(() => undefined)]);
    if (call === undefined) return false;
    const where = `frozen at ${step}, ${call}`;
    expect([OLD, FIRST], where).toContainEqual(await look(reader, path, mode));
    // It wakes in the middle of the second writer's commit, or after it.
    const wakeAt = random(2) === 0 ? Infinity : random(mode ? 250 : 120);
    let calls = 0;
    const waking: Gate = async () => {
      if (calls++ === wakeAt)
        await (wake(), Promise.race([saving, new Promise((resolve) => setTimeout(resolve, LEASE))]));
      return 'served' as const;
    };
    const secondError = await save(two, path, 'second', second, { mode, gate: waking });
    wake();
    const firstError = await saving;
    const found = await look(reader, path, mode);
    const outcome = `${where}: ${String(firstError)}, ${String(secondError)}`;
    // Each may have been taken for dead by the other, after the point from which its commit is finished.
    const landings = (error: unknown): boolean[] =>
      error === undefined
        ? [true]
        : /may have taken effect/.test((error as Error).message)
          ? [true, false]
          : [false];
    const possible = landings(firstError).flatMap((hasFirst) =>
      landings(secondError).flatMap((hasSecond) => {
        if (!hasSecond) return [hasFirst ? FIRST : OLD];
        return hasFirst
          ? [withSecond(FIRST), after(withSecond(OLD), 'first', first, mode)]
          : [withSecond(OLD)];
      }),
    );
    const winners = [...(firstError ? [] : [FIRST]), ...(secondError ? [] : [withSecond(OLD)])];
    expect(mode === undefined && winners.length > 0 ? winners : possible, outcome).toContainEqual(found);
    if (wakeAt === Infinity) expect(secondError, outcome).toBeUndefined();
    if (wakeAt === Infinity && mode === undefined) expect(found, outcome).toEqual(withSecond(OLD));
    return true;
  }

  async function failAt(step: number, path: string): Promise<boolean> {
    const gate = gateAt(step, stop as never);
    const error = await save(one, path, 'first', first, { mode, gate });
    if (gate.calls.length <= step) return false;
    const where = `${stop} at ${step}, ${gate.calls[step]}: ${String(error)}`;
    const found = await look(reader, path, mode);
    if (error === undefined) expect(found, where).toEqual(FIRST);
    else if (stop === 'killed') expect([OLD, FIRST], where).toContainEqual(found);
    else expect([found, (error as Error).name], where).toEqual([OLD, 'TsrddError']);
    // The next writer is killed too, perhaps while it sets the first one's commit right.
    const next = gateAt(random(mode ? 250 : 100), 'killed');
    const nextError = await save(two, path, 'second', second, { mode, gate: next });
    const expected = nextError === undefined ? [withSecond(found)] : [found, withSecond(found)];
    expect(expected, `${where}; the next killed after ${next.calls.length} calls`).toContainEqual(
      await look(reader, path, mode),
    );
    return true;
  }

  for (let step = random(stride), visits = 0; ; step += stride, visits++) {
    const path = rig.newPath();
    if (before !== undefined) expect(await save(two, path, 'old', before, { mode })).toBeUndefined();
    if (!(await (stop === 'frozen' ? freezeAt : failAt)(step, path))) return visits;
    const where = `the save after ${stop} at ${step}`;
    const last = mode ? ['1/2'] : ['last'];
    const expected = after(await look(reader, path, mode), 'last', last, mode);
    expect(await save(two, path, 'last', last, { mode }), where).toBeUndefined();
    expect(await look(reader, path, mode), where).toEqual(expected);
    // What other programs see: a file for each line, and nothing left over.
    const names = rig.namesIn(path);
    // But a writer that wakes late may still make a folder, which stays empty.
    const isFolder = (name: string): boolean =>
      /^a=.(\/b=.)?$/.test(name) &&
      (stop === 'frozen' || names.some((other) => other.startsWith(`${name}/`)));
    expect(
      names.filter((name) => !isFolder(name)),
      where,
    ).toEqual([
      '_SUCCESS',
      '_tsrdd.json',
      ...expected.map((line) =>
        mode ? expect.stringMatching(folderOf(line).replace(/(.).(.)/, '^a=$1/b=$2/part-')) : 'last',
      ),
    ]);
  }
}
