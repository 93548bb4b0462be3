import type { Shipped } from '@tsrdd/api/internal';

export function isTicket(value: object): value is Shipped {
  return typeof (value as Shipped).shipped === 'number' && Object.keys(value).length === 1;
}

/** Every ticket in a tree of plain data. */
export function ticketsIn(data: unknown, found = new Set<Shipped>()): Set<Shipped> {
  if (typeof data !== 'object' || data === null || ArrayBuffer.isView(data)) return found;
  if (isTicket(data)) return found.add(data);
  for (const item of Object.values(data)) ticketsIn(item, found);
  return found;
}
