import type { Context } from '@tsrdd/api';
import { formatCount, formatTime, shortenPaths } from './format.js';
import { StatusArea } from './status-area.js';

/** Jobs that end sooner show nothing. */
const DELAY = 500;
const REDRAW_EVERY = 100;
const MOST_LINES = 4;
const BAR_WIDTH = 16;

export interface StageProgress {
  readonly label: string;
  readonly tasks: number;
  readonly startTime: number;
  /** The partitions that are done. */
  readonly done: Set<number>;
  records: number;
  failures: number;
  /** When the latest partition was done. */
  lastTime: number;
}

/** `[====            ]  4/16  1.2M records/s  3 s left  reduceByKey at job.ts:7:4` */
export function progressLine(stage: StageProgress, now: number, columns: number): string {
  const { tasks, records, failures, startTime, lastTime } = stage;
  const done = stage.done.size;
  const elapsed = Math.max(1, lastTime - startTime);
  const left = startTime + (elapsed * tasks) / done - now;
  const parts = [
    `[${'='.repeat(Math.floor((BAR_WIDTH * done) / tasks)).padEnd(BAR_WIDTH)}]`,
    `${String(done).padStart(String(tasks).length)}/${tasks}`,
    done > 0 && `${formatCount((records * 1000) / elapsed)} records/s`,
    done > 0 && left > 0
      ? `${formatTime(Math.ceil(left / 1000) * 1000)} left`
      : `${formatTime(Math.ceil((now - startTime) / 1000) * 1000)} so far`,
    failures > 0 && `${failures} failed`,
    shortenPaths(stage.label),
  ];
  return parts
    .filter(Boolean)
    .join('  ')
    .slice(0, columns - 1);
}

/** The running stages of every context, since they share one terminal. */
const running = new Set<StageProgress>();
let runningJobs = 0;
let closeDisplay = (): void => {};

function openDisplay(): () => void {
  const { stdout, stderr } = process;
  const area = new StatusArea(stderr, stdout.isTTY ? [stdout, stderr] : [stderr]);
  const openedAt = Date.now();
  const timer = setInterval(() => {
    const now = Date.now();
    const stages = now - openedAt < DELAY ? [] : [...running].slice(0, MOST_LINES);
    area.show(stages.map((stage) => progressLine(stage, now, stderr.columns || 80)));
  }, REDRAW_EVERY).unref();
  const close = (): void => {
    clearInterval(timer);
    area.close();
    process.off('exit', close);
  };
  process.on('exit', close);
  return close;
}

/** Draws a line on stderr for each running stage of a long job, and leaves nothing behind. */
export function showProgress(sc: Context): void {
  const jobs = new Map<number, Map<number, StageProgress>>();

  sc.on('jobStart', ({ job }) => {
    jobs.set(job, new Map());
    if (runningJobs++ === 0) closeDisplay = openDisplay();
  });
  sc.on('stageStart', ({ job, stage, label, tasks, time }) => {
    const done = new Set<number>();
    const progress = { label, tasks, done, records: 0, failures: 0, startTime: time, lastTime: time };
    if (tasks > 0 && jobs.get(job)?.set(stage, progress)) running.add(progress);
  });
  sc.on('taskEnd', ({ job, stage, partition, recordsRead, time, error }) => {
    const progress = jobs.get(job)?.get(stage);
    if (!progress || progress.done.has(partition)) return;
    if (error) {
      progress.failures++;
    } else {
      progress.done.add(partition);
      progress.records += recordsRead;
      progress.lastTime = time;
    }
  });
  sc.on('stageEnd', ({ job, stage }) => {
    running.delete(jobs.get(job)?.get(stage) as StageProgress);
    jobs.get(job)?.delete(stage);
  });
  sc.on('jobEnd', ({ job }) => {
    for (const progress of jobs.get(job)?.values() ?? []) running.delete(progress);
    if (jobs.delete(job) && --runningJobs === 0) closeDisplay();
  });
}
