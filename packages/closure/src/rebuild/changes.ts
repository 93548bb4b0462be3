// Makes changes to a loaded package.
import type { Change } from '../graph.js';
import { inspector, keepingDebugger } from '../runtime/inspector.js';
import { types } from '../runtime/node.js';
import { changeOf, itemsOf } from '../runtime/parts.js';
import { descriptorOf, ownValue } from '../runtime/reflect.js';
import { keepOriginal } from '../runtime/replaced.js';

/** Puts what undoes each at the front of `undoing`. */
export function makeAll(changes: readonly Change[], undoing: Change[]): void {
  keepingDebugger(() => changes.forEach((change) => undoing.unshift(make(change))));
}

/** Returns the change that undoes it. */
function make(change: Change): Change {
  switch (change.kind) {
    case 'variable':
      return { ...change, value: inspector()!.assign(change.via, change.depth, change.name, change.value) };
    case 'prototype': {
      const value: object | null = Object.getPrototypeOf(change.target);
      Object.setPrototypeOf(change.target, change.value);
      return { ...change, value };
    }
    case 'option': {
      const { target, key, value } = change;
      const found: unknown = Reflect.get(target, key);
      const before: unknown = typeof found === 'function' ? found(false) : found;
      if (!key.startsWith('get')) Reflect.set(target, key, value);
      else Reflect.get(target, key.replace('g', 's'))(...(key.endsWith('Mark') ? [false] : []), value);
      return { ...change, value: before };
    }
    case 'entry': {
      const value: unknown = WeakMap.prototype.get.call(change.target, change.key);
      WeakMap.prototype.set.call(change.target, change.key, change.value);
      return { ...change, value };
    }
    case 'property': {
      const { target, key, descriptor } = change;
      const before = changeOf(target, key);
      keepOriginal(target, key, ownValue(target, key));
      // A new property stays configurable, so that later settings can replace it.
      const configurable = descriptorOf(target, key)?.configurable ?? true;
      if (descriptor) Object.defineProperty(target, key, { ...Object.fromEntries(descriptor), configurable });
      else Reflect.deleteProperty(target, key);
      return before;
    }
    case 'items': {
      const { target, items } = change;
      const [before, isSet] = [itemsOf(target)!, types.isSet(target)];
      (isSet ? Set : Map).prototype.clear.call(target);
      if (isSet) for (const item of items) Set.prototype.add.call(target, item);
      else for (let i = 0; i < items.length; i += 2) Map.prototype.set.call(target, items[i], items[i + 1]);
      return { ...change, items: before };
    }
  }
}
