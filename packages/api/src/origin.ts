import type { Origin } from './events.js';

/** Names `operation` and the line that called it. Call this directly from the public method. */
export function originOf(operation: string): Origin {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 3;
  const stack = new Error().stack;
  Error.stackTraceLimit = limit;
  const frame = stack?.split('\n')[3] ?? '';
  const place = /^\s*at (?:.*? \((.*)\)|(?:async )?(.*))$/.exec(frame);
  return { operation, callSite: toPath(place?.[1] ?? place?.[2] ?? 'unknown') };
}

function toPath(place: string): string {
  if (!place.startsWith('file://')) return place;
  return decodeURIComponent(place.slice('file://'.length)).replace(/^\/(?=[A-Za-z]:)/, '');
}
