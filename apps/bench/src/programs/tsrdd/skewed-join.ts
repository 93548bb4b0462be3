import type { Context } from 'tsrdd';
import { run as runOn } from './join.js';

export function run(sc: Context, dir: string): Promise<number[]> {
  return runOn(sc, dir, 'clicks.txt');
}
