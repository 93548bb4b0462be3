import { run as runOn } from './uuid-keys.js';

export function run(dir: string): Promise<number[]> {
  return runOn(dir, 'urls.txt');
}
