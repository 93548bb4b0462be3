// node calls-bounds.js
// Remembers ten million results, reads them in a new process, and keeps a million rejects, each within the budget.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cleanEnv } from '../engines/engine.js';
import { measureProcess } from '../measure/measure-process.js';

const MB = 2 ** 20;
const WORKERS = 2;
const MEMORY = 256 * MB;
/** What the budget allows the workers alone. The driver and the runtime must fit in it too. */
const BOUND = WORKERS * MEMORY;
const TIMEOUT = 1_800_000;
const RUN = fileURLToPath(new URL('calls-run.js', import.meta.url));
const JOBS = {
  remember: 'remembering ten million results',
  recall: 'reading them in a new process',
  reject: 'a million rejects',
};

const folder = mkdtempSync(join(tmpdir(), 'tsrdd-soak-'));
const findings: string[] = [];
try {
  for (const [job, title] of Object.entries(JOBS)) {
    const argv = [process.execPath, RUN, job, folder, `${WORKERS}`, `${MEMORY}`];
    const { stdout, stderr, failure, usage } = await measureProcess({ argv, env: cleanEnv() }, TIMEOUT);
    if (failure !== undefined) throw new Error(`${job}: ${failure}\n${stderr}`);
    const peak = usage.peakBytes ?? NaN;
    const faults = [
      ...(stdout.trim() === 'true' ? [] : ['A WRONG RESULT']),
      ...(peak <= BOUND ? [] : ['OVER THE BOUND']),
    ];
    if (faults.length > 0) process.exitCode = 1;
    findings.push(`${title}: ${[`${Math.round(peak / MB)} MB`, ...faults].join(', ')}`);
    console.error(findings.at(-1));
  }
} finally {
  rmSync(folder, { recursive: true });
}
console.log(
  `Peaks of the whole process, with ${WORKERS} threads and a budget of ${MEMORY / MB} MB each: ${findings.join('; ')}.`,
);
