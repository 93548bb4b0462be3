// `fileSize`: from the bytes that each partition would add to each folder, which task writes which records.
// A task writes one file, or the only file of each of several small folders.
import { groupBy } from '../group-by.js';

/** Consecutive records of one folder, which count as equal in size. */
export interface Stretch {
  readonly records: number;
  /** In their file. */
  readonly bytes: number;
  /** Before they are encoded. */
  readonly rawBytes: number;
}

/** Of one partition, by folder. Without `partitionBy`, the only folder is `''`. */
export type Measurements = ReadonlyMap<string, readonly Stretch[]>;

/** Of one partition, by folder: the task for each run of its records, in their order. */
export type Assignments = ReadonlyMap<string, readonly (readonly [task: number, records: number])[]>;

// Folders that share a task are all open at once. These keep it far from the limits at which it would end a file early.
const MOST_SHARED_BYTES = 4 * 1024 * 1024;
const MOST_SHARED_FOLDERS = 256;

class Tasks {
  count = 0;
  #shared = { task: -1, rawBytes: Infinity, folders: 0 };

  next(): number {
    return this.count++;
  }

  /** For a folder with one file. */
  sharedFor(rawBytes: number): number {
    if (rawBytes > MOST_SHARED_BYTES) return this.next();
    if (this.#shared.rawBytes + rawBytes > MOST_SHARED_BYTES || this.#shared.folders === MOST_SHARED_FOLDERS)
      this.#shared = { task: this.next(), rawBytes: 0, folders: 0 };
    this.#shared.rawBytes += rawBytes;
    this.#shared.folders++;
    return this.#shared.task;
  }
}

/** Cuts a folder into the number of equal files that comes nearest to `fileSize`. Gives the runs of each stretch. */
function runsOf(
  stretches: readonly Stretch[],
  fileSize: number,
  tasks: Tasks,
): [task: number, records: number][][] {
  const sumOf = (field: keyof Stretch): number => stretches.reduce((sum, stretch) => sum + stretch[field], 0);
  const total = sumOf('bytes');
  const files = Math.round(total / fileSize);
  if (files <= 1) {
    const task = tasks.sharedFor(sumOf('rawBytes'));
    return stretches.map(({ records }) => [[task, records]]);
  }
  const size = total / files;
  let [file, task, filled] = [-1, -1, 0];
  return stretches.map(({ records, bytes }) => {
    const runs: [number, number][] = [];
    const each = bytes / records;
    for (let left = records; left > 0;) {
      // A record goes to the file in which its middle lies.
      const own = Math.min(files - 1, Math.floor((filled + each / 2) / size));
      if (own > file) [file, task] = [own, tasks.next()];
      const room = file === files - 1 ? left : Math.round(((file + 1) * size - filled) / each);
      const count = Math.max(1, Math.min(left, room));
      runs.push([task, count]);
      filled += count * each;
      left -= count;
    }
    return runs;
  });
}

/** A folder's files are numbered in the order of its records. There is a task even with no records. */
export function planFiles(
  partitions: readonly Measurements[],
  fileSize: number,
): { tasks: number; assignments: Assignments[] } {
  const all = partitions.flatMap((measurements, partition) =>
    [...measurements].flatMap(([folder, stretches]) =>
      stretches.map((stretch) => ({ ...stretch, folder, partition })),
    ),
  );
  const tasks = new Tasks();
  const assignments = partitions.map(
    (measurements) => new Map([...measurements.keys()].map((folder) => [folder, [] as [number, number][]])),
  );
  for (const [folder, stretches] of groupBy(all, (stretch) => stretch.folder))
    for (const [i, runs] of runsOf(stretches, fileSize, tasks).entries())
      for (const run of runs) assignments[stretches[i].partition].get(folder)!.push(run);
  return { tasks: Math.max(1, tasks.count), assignments };
}
