import { accessSync, constants, statSync, writeFileSync } from 'node:fs';
import { dirname, join, parse, resolve } from 'node:path';
import { TsrddError } from '@tsrdd/api';
import { makeDirectory } from '@tsrdd/io/disk';
import { pageOf, sectionsOf } from '../page/page.js';
import type { Run } from '../page/run.js';

/** Fails now, rather than after hours of work, if the report could not be written. */
export function checkReportPath(path: string, source: string): void {
  try {
    makeDirectory(dirname(path));
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw new Error('it is a folder.');
    accessSync(existing ? path : dirname(path), constants.W_OK);
  } catch (cause) {
    const message = `Option "report" in ${source} names ${path}, which cannot be written: ${(cause as Error).message}`;
    throw new TsrddError('INVALID_CONFIG', message, { cause });
  }
}

/** How many of this process's contexts have named each path. */
const uses = new Map<string, number>();

/** The first context to name `run.html` gets it. The second gets `run-2.html`, and so on. */
export function ownReportPath(path: string): string {
  const use = (uses.get(resolve(path)) ?? 0) + 1;
  uses.set(resolve(path), use);
  // A device, such as /dev/stdout, takes any number of reports.
  if (use === 1 || statSync(path, { throwIfNoEntry: false })?.isFile() === false) return path;
  const { dir, name, ext } = parse(path);
  const own = join(dir, `${name}-${use}${ext}`);
  console.error(`tsrdd: an earlier context has ${path}, so this one's report is ${own}`);
  return own;
}

export function writeReport(path: string, run: Run): void {
  try {
    writeFileSync(path, pageOf(run.program, sectionsOf(run)));
  } catch (error) {
    // The program's results matter more than its report.
    console.error(`tsrdd: the report was not written: ${(error as Error).message}`);
  }
}
