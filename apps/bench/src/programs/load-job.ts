import type { Context } from 'tsrdd';

type Job = (sc: Context, dir: string) => Promise<number[]>;

interface JobModule {
  readonly run: (sc: Context, dir: string, name?: string) => Promise<number[]>;
}

/** Each job has a module of its name, but for these, which share one. */
const FAMILIES = Object.entries({
  tpch: /^q\d+-/,
  groups: /^g\d+$|-by-key$/,
  joins: /^j\d+$/,
  pipelines: /-to-|^latest-/,
});

export async function loadJob(name: string): Promise<Job> {
  const module = FAMILIES.find(([, names]) => names.test(name))?.[0] ?? name;
  const { run } = (await import(`./tsrdd/${module}.js`)) as JobModule;
  return module === name ? run : (sc, dir) => run(sc, dir, name);
}
