import type { Context, RDD } from 'tsrdd';

export function wordCount(sc: Context, input: string): RDD<[string, number]> {
  return sc
    .textFile(input)
    .flatMap((line) => line.split(' '))
    .map((word) => [word, 1])
    .reduceByKey((a, b) => a + b, 3);
}

export function sampleLines(count: number): string[] {
  return Array.from({ length: count }, (_, i) => `the café${i % 7} of w${(i * i) % 1009} 😀`);
}

/** The sorted lines that `saveAsHadoopFile` should write for the word count of `lines`. */
export function countsOf(lines: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const word of lines.flatMap((line) => line.split(' '))) counts.set(word, (counts.get(word) ?? 0) + 1);
  return Array.from(counts, (pair) => pair.join('\t')).sort();
}

export function sortedLines(text: string): string[] {
  return text.trimEnd().split('\n').sort();
}
