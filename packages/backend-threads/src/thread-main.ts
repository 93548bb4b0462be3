import { createRequire } from 'node:module';
import { TsrddError } from '@tsrdd/api';
import { Arena, LocalWorker, type LocalHost } from '@tsrdd/engine/local';

import type { Answer, Order, ThreadData } from './messages.js';

const piscina = createRequire(import.meta.url)('piscina') as typeof import('piscina');
const { arena, cancelled, folder } = piscina.workerData as ThreadData;
const worker = new LocalWorker(new Arena(arena));
const host: LocalHost = {
  isCancelled: () => Atomics.load(cancelled, 0) !== 0,
  tempDir() {
    if (typeof folder === 'string') return folder;
    throw new TsrddError(folder.code, folder.message);
  },
};
let orders = 0;

export default async function obey({ sequence, released, task }: Order): Promise<Answer> {
  if (sequence !== orders++) return 'stranger';
  worker.release(released);
  return worker.run(task, host).catch(({ code, message }: TsrddError) => ({ code, message }));
}
