// Compiled, never run: rejects and the options of calls leave a step's types as they are.
import { createContext, type RDD } from 'tsrdd';
import { is } from './is.js';

await using sc = await createContext();
declare const counts: RDD<[string, number]>;

declare const Event: { parse(row: unknown): { id: number; tags: string[] } };
type Event = ReturnType<typeof Event.parse>;
const rejects = sc.rejects();
const rows = sc.jsonFile('events', { rejects });
is<RDD<Event>>()(rows.map((row) => Event.parse(row), { rejects }));
is<RDD<string>>()(rows.flatMap((row) => Event.parse(row).tags, { rejects }));
is<RDD<string>>()(rows.filter((row): row is string => typeof row === 'string', { rejects }));
is<RDD<[string, Event]>>()(counts.mapValues((count) => Event.parse(count), { rejects }));
is<RDD<Event>>()(rows.mapAsync(async (row) => Event.parse(row), { rejects }));
is<RDD<Event>>()(rows.mapBatches(10, async (batch) => batch.map((row) => Event.parse(row)), { rejects }));
is<RDD<number>>()(rows.mapAsync(async (_, { attempt }) => attempt, { retry: 3 }));
