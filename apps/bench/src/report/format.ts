/** Three significant digits, without an exponent. */
function digits(value: number): string {
  return value.toLocaleString('en-US', { minimumSignificantDigits: 3, maximumSignificantDigits: 3 });
}

export function ratio(value: number): string {
  return `${value < 10 ? value.toFixed(2) : digits(value)}×`;
}

export function duration(ms: number): string {
  return ms < 999.5 ? `${digits(ms)} ms` : `${digits(ms / 1000)} s`;
}

/** In decimal units. */
export function bytes(count: number): string {
  if (count < 999.5) return `${Math.round(count)} B`;
  if (count < 999.5e3) return `${digits(count / 1e3)} kB`;
  return count < 999.5e6 ? `${digits(count / 1e6)} MB` : `${digits(count / 1e9)} GB`;
}

export function percent(fraction: number): string {
  return `${Math.round(fraction * 100)}%`;
}

export function millions(count: number): string {
  return `${digits(count / 1e6)}M`;
}

const ENGINE_LABELS = new Map([
  ['plain', 'plain Node'],
  ['spark', 'spark backend'],
  ['jvm-spark', 'JVM Spark'],
  ['pyspark', 'PySpark'],
  ['duckdb', 'DuckDB'],
]);

export function engineLabel(engine: string): string {
  return ENGINE_LABELS.get(engine) ?? engine;
}
