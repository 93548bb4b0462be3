// node run-tsrdd.js JOB DIR [PASSES] [OPTIONS], where OPTIONS is createContext's argument as JSON
import { createContext, type Context } from 'tsrdd';
import { runPasses } from './passes.js';

const [name, dir, passes = '1', options = '{}'] = process.argv.slice(2);
const { run } = (await import(`./tsrdd/${name}.js`)) as {
  run: (sc: Context, dir: string) => Promise<number[]>;
};

const sc = await createContext(JSON.parse(options));
await runPasses(
  Number(passes),
  () => run(sc, dir),
  () => sc.metrics(),
);
await sc.stop();
