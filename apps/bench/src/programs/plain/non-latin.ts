import { run as runOn } from './wordcount.js';

export function run(dir: string): Promise<number[]> {
  return runOn(dir, 'non-latin.txt');
}
