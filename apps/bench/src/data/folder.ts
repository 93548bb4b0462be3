import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { INPUTS, type InputName } from './inputs.js';
import type { Lines } from './lines.js';
import { writeTpch } from './tpch.js';

/** Raise this when an input's content changes, so that files made earlier are not reused. */
const DATA_VERSION = 1;
const LINES_PER_WRITE = 20_000;

/** The folder under `parent` that holds `inputs` at `scale`. Writes those that are not there yet. */
export function prepareInputs(
  parent: string,
  scale: number,
  inputs: Iterable<InputName>,
  onWrite?: (path: string) => void,
): string {
  const folder = resolve(parent, `v${DATA_VERSION}-scale-${scale}`);
  const scaled = (count: number): number => Math.max(1, Math.round(count * scale));
  for (const name of inputs) {
    const path = join(folder, name);
    if (existsSync(path)) continue;
    onWrite?.(path);
    mkdirSync(dirname(path), { recursive: true });
    if (name in INPUTS) writeLines(path, INPUTS[name as keyof typeof INPUTS](scaled));
    else writeTpch(path, scale);
  }
  return folder;
}

/** Brings `inputs` into the page cache, so that the engine which runs first does not pay for the disk. */
export function cacheInputs(folder: string, inputs: Iterable<InputName>): void {
  const buffer = Buffer.allocUnsafe(1 << 20);
  for (const name of inputs) {
    const fd = openSync(join(folder, name), 'r');
    while (readSync(fd, buffer) > 0);
    closeSync(fd);
  }
}

/** A file gets its name only when whole, so an interrupted run leaves nothing to be mistaken for an input. */
function writeLines(path: string, lines: Lines): void {
  const partial = `${path}.${process.pid}.partial`;
  const fd = openSync(partial, 'w');
  try {
    for (let i = 0; i < lines.count;) {
      let text = '';
      for (const end = Math.min(lines.count, i + LINES_PER_WRITE); i < end; i++) text += `${lines.line(i)}\n`;
      writeFileSync(fd, text);
    }
    renameSync(partial, path);
  } finally {
    closeSync(fd);
    rmSync(partial, { force: true });
  }
}
