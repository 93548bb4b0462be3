import type { Context } from 'tsrdd';
import { run as runOn } from './uuid-keys.js';

export function run(sc: Context, dir: string): Promise<number[]> {
  return runOn(sc, dir, 'urls.txt');
}
