import { formatOrigin } from '@tsrdd/api/internal';
import type { HeavyKey } from '@tsrdd/driver';
import { formatCount, formatShare, plural } from '../format.js';
import { recordsOf } from '../history/heavy-keys.js';
import { successesOf, total, type StageRecord } from '../history/records.js';
import { LEAST_RECORDS, type Advice } from './finding.js';
import { cureForHeavyKey } from './heavy-key-cures.js';

/** A key or a partition stands out with this many times the average partition's share, or with this much of its stage. */
const [LEAST_SKEW, LEAST_SHARE] = [4, 0.3];
const LEAST_MATCHES = 100_000;
const MOST_KEYS = 3;

/** A join's matches are known from its inputs long before it has made them all. */
function matchesOf({ origin, inputs: [left = 0, right = 0], matches }: HeavyKey): number {
  return /join/i.test(origin.operation) ? Math.max(matches, left * right) : 0;
}

function multiplies(key: HeavyKey): boolean {
  return matchesOf(key) >= Math.max(LEAST_MATCHES, 2 * recordsOf(key));
}

function weightOf(key: HeavyKey): number {
  return multiplies(key) ? matchesOf(key) : recordsOf(key);
}

function sizeOf(key: HeavyKey): string {
  const [left, right] = key.inputs;
  if (!multiplies(key)) return `about ${formatCount(recordsOf(key))} records`;
  const sides = left && right ? `, of ${formatCount(left)} × ${formatCount(right)} records` : '';
  return `about ${formatCount(matchesOf(key))} matches${sides}`;
}

/** It can be told while the stage runs. */
function heavyKeys(stage: StageRecord): Advice | undefined {
  const keys = stage.keys.all.sort((a, b) => weightOf(b) - weightOf(a));
  const work = keys.filter(multiplies).reduce((sum, key) => sum + matchesOf(key), inputOf(stage));
  const least = Math.max(LEAST_RECORDS, work * Math.min(LEAST_SHARE, LEAST_SKEW / stage.tasks));
  const heavy = keys.filter((key) => weightOf(key) >= least).slice(0, MOST_KEYS);
  if (stage.tasks < 2 || heavy.length === 0) return undefined;
  const [first] = heavy;
  const soFar = stage.endTime === undefined ? ' so far' : '';
  const share = `about ${formatShare(Math.min(1, weightOf(first) / work))} of the stage's`;
  return {
    kind: 'skew',
    job: stage.job,
    place: formatOrigin(first.origin),
    finding: `One key ${multiplies(first) ? `makes ${share} work` : `has ${share} records`}${soFar}, and a key stays in one partition.`,
    ...cureForHeavyKey(first, multiplies(first)),
    keys: heavy.map((key) => ({ key: key.shown, size: sizeOf(key) })),
  };
}

function inputOf(stage: StageRecord): number {
  return Math.max(stage.storedRecords, total(successesOf(stage), 'recordsRead'));
}

function heavyPartition(stage: StageRecord): Advice | undefined {
  const tasks = successesOf(stage);
  // A stage that is under way shows only its quickest partitions.
  if (tasks.length < Math.max(2, stage.tasks)) return undefined;
  const largest = tasks.reduce((a, b) => (b.recordsRead > a.recordsRead ? b : a));
  const records = total(tasks, 'recordsRead');
  const average = (records - largest.recordsRead) / (tasks.length - 1);
  if (largest.recordsRead < Math.max(LEAST_RECORDS, LEAST_SHARE * records, LEAST_SKEW * average))
    return undefined;
  return {
    kind: 'skew',
    job: stage.job,
    place: stage.steps.length > 0 ? formatOrigin(stage.steps[0]) : stage.label,
    finding: `Partition ${largest.partition} holds ${formatShare(largest.recordsRead / records)} of ${plural(records, 'record')}, so the stage waits for one worker.`,
    remedy:
      stage.reads.length === 0
        ? 'Split the input more evenly, or call repartition before the costly steps.'
        : 'Use a partitioner that spreads these keys, or call repartition before the costly steps.',
  };
}

export function skew(stage: StageRecord): Advice[] {
  const advice = heavyKeys(stage) ?? heavyPartition(stage);
  return advice ? [advice] : [];
}
