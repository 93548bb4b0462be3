import type { Context } from 'tsrdd';

type Job = (sc: Context, dir: string) => Promise<number[]>;

interface JobModule {
  readonly run: (sc: Context, dir: string, name?: string) => Promise<number[]>;
}

/** Each job has a module of its name, but TPC-H's queries share one, and so do the group questions. */
export async function loadJob(name: string): Promise<Job> {
  const module = /^q\d+-/.test(name) ? 'tpch' : /^g\d+$/.test(name) ? 'groups' : name;
  const { run } = (await import(`./tsrdd/${module}.js`)) as JobModule;
  return module === name ? run : (sc, dir) => run(sc, dir, name);
}
