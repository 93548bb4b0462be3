import { describeRecord, showsRecords } from './describe.js';
import type { Origin } from './events.js';

const UNITS = ['bytes', 'KB', 'MB', 'GB', 'TB'];

export function formatBytes(bytes: number): string {
  const unit = Math.min(UNITS.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${Number((bytes / 1024 ** unit).toFixed(1))} ${UNITS[unit]}`;
}

export function formatOrigin({ operation, callSite }: Origin): string {
  return `${operation} at ${callSite}`;
}

export function formatThrown(thrown: unknown): string {
  if (!(thrown instanceof Error)) return `it threw ${describeRecord(thrown)}`;
  // The language's own messages quote the text that they are about, such as JSON with quotes of its own.
  return `${thrown.name}: ${showsRecords() ? thrown.message : thrown.message.replace(/["'].*["']/s, '<hidden>')}`;
}
