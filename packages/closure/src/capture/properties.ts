import type { Property } from '../graph.js';
import type { Descriptor } from '../runtime/reflect.js';
import type { Visit } from './path.js';
import type { Walk } from './walk.js';

/** `asMethod` is for properties of a prototype, whose functions are called and not changed. */
export function propertyOf(
  walk: Walk,
  visit: Visit,
  key: string | symbol,
  descriptor: Descriptor,
  asMethod = false,
): Property {
  const { enumerable = false, configurable = false, writable, value, get, set } = descriptor;
  const keySlot = walk.slot(key, visit, 'field', key);
  if (!('value' in descriptor)) {
    const accessor = [walk.slot(get, visit, 'field', key), walk.slot(set, visit, 'field', key)] as const;
    return { key: keySlot, accessor, enumerable, configurable };
  }
  const slot = walk[asMethod && typeof value === 'function' ? 'slot' : 'exposedSlot'](
    value,
    visit,
    'field',
    key,
  );
  return { key: keySlot, value: slot, enumerable, writable, configurable };
}
