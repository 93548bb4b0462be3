// Changes this thread's packages to match the driver's. Packages belong to the thread, and so does this state.
import { TsrddError } from '@tsrdd/api';
import type { Change } from '../graph.js';
import { originalsByShipper } from '../originals.js';
import { PartFinder } from '../runtime/parts.js';
import { decode, type EncodedSettings } from '../wire.js';
import { makeAll } from './changes.js';
import { Template } from './template.js';
import type { WorkerClasses } from './worker-classes.js';

let current: { readonly bytes: Uint8Array; readonly classes: WorkerClasses } | undefined;
/** The changes that undo the current ones, in order. */
const undoing: Change[] = [];
/** What the current changes were made from. */
let applied: { readonly graph: Uint8Array; readonly classes: WorkerClasses } | undefined;
let latest: Promise<void> = Promise.resolve();

/** Puts the settings in `bytes` in the place of whichever are in force. The classes that they hold are those of tasks. */
export function useSettings(bytes: Uint8Array, classes: WorkerClasses): Promise<void> {
  if (current?.classes === classes && (bytes === current.bytes || Buffer.compare(bytes, current.bytes) === 0))
    return latest;
  current = { bytes, classes };
  const replace = (): Promise<void> => replaceSettings(bytes, classes);
  return (latest = latest.then(replace, replace));
}

async function replaceSettings(bytes: Uint8Array, classes: WorkerClasses): Promise<void> {
  const { entries, changes: graph, home } = decode<EncodedSettings>(bytes);
  const originals = originalsByShipper.get(home!)?.deref();
  const { modules } = classes;
  const isSame = applied?.classes === classes && Buffer.compare(applied.graph, graph.bytes) === 0;
  if (!isSame) makeAll(undoing.splice(0), []);
  applied = isSame ? applied : undefined;
  if (originals) return classes.adopt(originals.held);
  await modules.load(entries);
  if (isSame) return;
  await modules.load(graph.files);
  modules.finder = new PartFinder();
  const changes = classes.copyShared(new Template(classes, graph.bytes), () => undefined) as Change[];
  try {
    makeAll(changes, undoing);
    applied = { graph: graph.bytes, classes };
  } catch (cause) {
    const names = [...new Set(graph.files.map(({ name }) => name))].join(', ') || 'the built-ins';
    throw new TsrddError(
      'MODULE_UNAVAILABLE',
      `The settings of ${names} cannot be made on ${modules.options.remoteName ?? 'a worker'}: ${(cause as Error).message.replace(/\.?$/, '.')} Make them with sc.setup instead.`,
      { cause },
    );
  }
}
