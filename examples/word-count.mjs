// The most frequent words of some files: node examples/word-count.mjs ['books/*.txt' ...]
import { join } from 'node:path';
import { createContext } from 'tsrdd';

const paths = process.argv.length > 2 ? process.argv.slice(2) : join(import.meta.dirname, '../docs/*.md');
const common = new Set(['the', 'and', 'that', 'with', 'for', 'are', 'its', 'this', 'not', 'any']);

const sc = await createContext();
const top = await sc
  .textFile(paths)
  .flatMap((line) => line.toLowerCase().match(/\p{L}{3,}/gu) ?? [])
  .filter((word) => !common.has(word))
  .map((word) => [word, 1])
  .reduceByKey((a, b) => a + b)
  .takeOrdered(10, ([wordA, countA], [wordB, countB]) => countB - countA || (wordA < wordB ? -1 : 1));
await sc.stop();

for (const [word, count] of top) console.log(`${String(count).padStart(6)} ${word}`);
