// Loads no more until a memo is opened.
import type { MemoContext, MemoFolder, MemoPlace } from './memo-folder.js';

export { KEY_SIZE as MEMO_KEY_SIZE } from './format.js';
export type { MemoFolder, MemoPlace, Recalled } from './memo-folder.js';

export async function openMemo(place: MemoPlace, context: MemoContext): Promise<MemoFolder> {
  return (await import('./memo-folder.js')).MemoFolder.open(place, context);
}
