import type { Context } from 'tsrdd';
import { run as runOn } from './wordcount.js';

export function run(sc: Context, dir: string): Promise<number[]> {
  return runOn(sc, dir, 'non-latin.txt');
}
