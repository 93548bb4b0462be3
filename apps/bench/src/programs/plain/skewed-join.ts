import { run as runOn } from './join.js';

export function run(dir: string): Promise<number[]> {
  return runOn(dir, 'clicks.txt');
}
