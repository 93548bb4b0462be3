import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { node } from '../helpers.js';

/** A program that prints what `body` returns, and what was reused. With DIE_AFTER, it is killed at that many tasks. */
export function programOf(body: string, imports = '') {
  return `${imports}
import { createContext } from 'tsrdd';
const sc = await createContext({ workers: 2 });
const [changes, warnings] = [[], []];
let [left, computed] = [Number(process.env.DIE_AFTER), 0];
sc.on('stageStart', ({ reuse }) => changes.push(...(reuse?.changes ?? [])));
sc.on('warning', ({ message }) => warnings.push(message));
sc.on('taskEnd', ({ reused }) => {
  if (!reused) computed++;
  if (--left === 0) process.kill(process.pid, 'SIGKILL');
});
let result;
try {
  result = await (async () => { ${body} })();
} finally {
  await sc.stop();
}
console.log(JSON.stringify({ result, reused: sc.metrics().reusedTasks, computed, changes, warnings }));`;
}

export function attempt(folder: string, variables: Record<string, string> = {}, args: string[] = []) {
  return node(folder, ['job.js', ...args], { TSRDD_RESUME: 'kept', TSRDD_BACKEND: 'sync', ...variables });
}

export async function run(...args: Parameters<typeof attempt>) {
  const { stdout, stderr, status } = await attempt(...args);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return JSON.parse(stdout);
}

export function write(folder: string, files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
}
