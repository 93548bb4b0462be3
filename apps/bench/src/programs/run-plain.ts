// The baseline: node run-plain.js JOB DIR [PASSES]
import { runPasses } from './passes.js';

const [name, dir, passes = '1'] = process.argv.slice(2);
const { run } = (await import(`./plain/${name}.js`)) as { run: (dir: string) => Promise<number[]> };

await runPasses(Number(passes), () => run(dir));
