// Times runs with `resume` against runs without it, each as a whole process, over 31 daily gzip files.
// Usage: node apps/bench/dist/resume.js [rows a day] [rounds] [job...]
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';

const DAYS = 31;
const [rows = '100000', rounds = '3', ...chosen] = process.argv.slice(2);
const root = mkdtempSync(join(tmpdir(), 'tsrdd-bench-resume-'));
const [input, kept, aside] = ['in', 'kept', 'aside'].map((name) => join(root, name));
const fileOf = (day: number): string => join(input, `${String(day).padStart(2, '0')}.jsonl.gz`);

function run(job: string, resume = ''): [milliseconds: number, printed: string] {
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, TSRDD_RESUME: resume };
  const start = performance.now();
  const printed = execFileSync(
    process.execPath,
    [join(import.meta.dirname, 'programs/run-resumed.js'), job, input],
    { encoding: 'utf8', env },
  );
  return [performance.now() - start, printed];
}

/** The milliseconds of a run without `resume`, a first run, an unchanged one, and one with a day more. */
function timesOf(job: string): number[] {
  const runs = [run(job), run(job, kept), run(job, kept)];
  rmSync(kept, { recursive: true });
  renameSync(fileOf(DAYS), aside);
  run(job, kept);
  renameSync(aside, fileOf(DAYS));
  runs.push(run(job, kept));
  rmSync(kept, { recursive: true });
  if (runs.some(([, printed]) => printed !== runs[0][1])) throw new Error(`The runs of ${job} disagree.`);
  return runs.map(([time]) => time);
}

try {
  mkdirSync(input);
  for (let day = 1, id = 0; day <= DAYS; day++) {
    const events = Array.from({ length: Number(rows) }, () => ({
      user: (++id * 7919) % 200_003,
      page: `/page/${(id * 31) % 997}`,
      cents: id % 10_000,
    }));
    writeFileSync(
      fileOf(day),
      gzipSync(events.map((event) => `${JSON.stringify(event)}\n`).join(''), { level: 1 }),
    );
  }
  for (const job of chosen.length > 0 ? chosen : ['costly parse', 'plain sum', 'whole rows grouped']) {
    const all = Array.from({ length: Number(rounds) }, () => timesOf(job));
    const figures = ['first run', 'unchanged', 'a day more'].map((name, i) => {
      const ratios = all.map((times) => times[i + 1] / times[0]).sort((a, b) => a - b);
      return `${name} ${ratios[ratios.length >> 1].toFixed(2)}× (${ratios[0].toFixed(2)} to ${ratios.at(-1)!.toFixed(2)})`;
    });
    console.log(`${job}: ${(all[0][0] / 1000).toFixed(1)} s without; ${figures.join(', ')}`);
  }
} finally {
  rmSync(root, { recursive: true });
}
