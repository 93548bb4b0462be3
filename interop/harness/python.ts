import { join } from 'node:path';
import { installOnce } from './cache.js';
import { run } from './processes.js';

export interface Venv {
  readonly python: string;
  /** The folder of the packages' commands. */
  readonly bin: string;
}

/** A virtual environment with the given pinned PyPI packages, such as `['moto[server]==5.1.0']`. */
export async function pythonVenv(requirements: readonly string[]): Promise<Venv> {
  const name = `venv-${requirements.join('+').replaceAll(/[^\w.+]+/g, '-')}`;
  const dir = await installOnce(name, async (target) => {
    await run('python3', ['-m', 'venv', target]);
    const install = ['-m', 'pip', 'install', '--quiet', '--no-compile', ...requirements];
    await run(join(target, 'bin', 'python'), install);
  });
  return { python: join(dir, 'bin', 'python'), bin: join(dir, 'bin') };
}
