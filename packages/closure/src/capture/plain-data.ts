import { hasOnlyElements } from '@tsrdd/records';
import { types } from '../runtime/node.js';
import { descriptorOf } from '../runtime/reflect.js';

const MAX_DEPTH = 64;
/** Objects are not remembered, so one that is reached in many ways is counted each time. This bounds that. */
const MAX_VISITS = 2 ** 25;

/** Whether V8's own serialiser copies `root` exactly. It is far quicker than a walk, for a large broadcast. */
export function isPlainData(root: unknown): boolean {
  let visits = 0;
  const isPlain = (value: unknown, depth: number): boolean => {
    if (typeof value !== 'object') return typeof value !== 'function' && typeof value !== 'symbol';
    if (value === null) return true;
    if (depth > MAX_DEPTH || ++visits > MAX_VISITS || types.isProxy(value)) return false;
    switch (Object.getPrototypeOf(value)) {
      case Array.prototype:
        for (const item of value as unknown[]) if (!isPlain(item, depth + 1)) return false;
        return hasOnlyElements(value as unknown[]);
      case Object.prototype: {
        let fields = 0;
        for (const key in value) {
          const descriptor = descriptorOf(value, key);
          if (!descriptor || descriptor.get || !isPlain(descriptor.value, depth + 1)) return false;
          fields++;
        }
        return Reflect.ownKeys(value).length === fields;
      }
      case Map.prototype:
        for (const [key, item] of value as Map<unknown, unknown>) {
          if (!isPlain(key, depth + 1) || !isPlain(item, depth + 1)) return false;
        }
        return Reflect.ownKeys(value).length === 0;
      case Set.prototype:
        for (const item of value as Set<unknown>) if (!isPlain(item, depth + 1)) return false;
        return Reflect.ownKeys(value).length === 0;
      case Date.prototype:
        return Reflect.ownKeys(value).length === 0;
      default:
        return false;
    }
  };
  return isPlain(root, 0);
}
