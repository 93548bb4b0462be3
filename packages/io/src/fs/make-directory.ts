import type * as NodeFs from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';

const fs = createRequire(import.meta.url)('node:fs') as typeof NodeFs;

/** With its parents. Node's recursive mkdir reports a read-only disk as ENOENT, but one level at a time tells the cause. */
export function makeDirectory(path: string): void {
  try {
    fs.mkdirSync(path, { recursive: true });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    const parent = dirname(path);
    if (parent !== path && !fs.existsSync(parent)) makeDirectory(parent);
    // Another process may have made it meanwhile.
    try {
      fs.mkdirSync(path);
    } catch (cause) {
      if (!fs.statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw cause;
    }
  }
}
