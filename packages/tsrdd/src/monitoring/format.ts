import { sep } from 'node:path';

function threeDigits(amount: number): string {
  return String(amount >= 100 ? Math.round(amount) : Number(amount.toPrecision(3)));
}

export function formatCount(count: number): string {
  const [unit, size] = Object.entries({ B: 1e9, M: 1e6, k: 1e3 }).find(([, least]) => count >= least) ?? [
    '',
    1,
  ];
  return threeDigits(count / size) + unit;
}

export function formatTime(milliseconds: number): string {
  if (milliseconds < 999.5) return `${Math.round(milliseconds)} ms`;
  const seconds = Math.round(milliseconds / 1000);
  if (seconds < 60) return `${Number((milliseconds / 1000).toFixed(1))} s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  return `${Math.floor(seconds / 3600)} h ${Math.floor(seconds / 60) % 60} min`;
}

/** Never rounds a part up to all, or down to nothing. */
export function formatShare(share: number): string {
  if (share > 0 && share < 0.005) return '<1%';
  return `${share < 1 ? Math.min(99, Math.round(100 * share)) : 100}%`;
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

/** Drops the working directory from the paths in `text`. */
export function shortenPaths(text: string, cwd = process.cwd()): string {
  return cwd.endsWith(sep) ? text : text.replaceAll(cwd + sep, '');
}
