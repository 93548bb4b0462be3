// The jobs of ../resume.ts. Usage: node run-resumed.js <job> <input folder>
import { createHash } from 'node:crypto';
import { createContext } from 'tsrdd';

interface Event {
  readonly user: number;
  readonly page: string;
  readonly cents: number;
}

/** As a parse that checks a signature does. */
function parse(line: string): Event & { signature: string } {
  return { ...(JSON.parse(line) as Event), signature: createHash('sha256').update(line).digest('hex') };
}

const [job, input] = process.argv.slice(2);
await using sc = await createContext({ progress: false });
const lines = sc.textFile(input);
const JOBS: Record<string, () => Promise<unknown>> = {
  'costly parse': () =>
    lines
      .map(parse)
      .map(({ page, cents, signature }): [string, number] => [page + signature[0], cents])
      .reduceByKey((a, b) => a + b)
      .values()
      .sum(),
  'plain sum': () =>
    sc
      .jsonFile<Event>(input)
      .map(({ page, cents }): [string, number] => [page, cents])
      .reduceByKey((a, b) => a + b)
      .values()
      .sum(),
  'whole rows grouped': () =>
    sc
      .jsonFile<Event>(input)
      .keyBy(({ user }) => user)
      .groupByKey()
      .map(([, events]) => new Set(events.map(({ page }) => page)).size)
      .sum(),
};
console.log(await JOBS[job]());
