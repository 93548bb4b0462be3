import { getOrInsert } from '../collections.js';
import { constructorOf } from '../runtime/reflect.js';
import type { WeakField } from '../weak-fields.js';

/** Names the things that keep one identity for a whole context: classes, symbols and weak fields. */
export class Identities {
  readonly #classes = new WeakMap<object, string>();
  readonly #constructors = new WeakMap<object, Function>();
  readonly #taskClasses = new Map<string, string>();
  readonly #numbers = new WeakMap<WeakKey, number>();
  /** By class. */
  readonly weakFields = new WeakMap<Function, WeakField[]>();
  readonly #namesakes = new Map<string, number>();
  #count = 0;

  /** The id of the class whose prototype this is. */
  classId(prototype: object): string {
    return getOrInsert(this.#classes, prototype, () => this.#newId(this.constructorOf(prototype)?.name));
  }

  isClass(prototype: object): boolean {
    return this.#classes.has(prototype);
  }

  /** The function whose `prototype` this is, if that is known. */
  constructorOf(prototype: object): Function | undefined {
    return constructorOf(prototype) ?? this.#constructors.get(prototype);
  }

  /** For a prototype that was replaced with an object that has no `constructor`. */
  setConstructor(prototype: object, constructor: Function): void {
    this.#constructors.set(prototype, constructor);
  }

  /** The id of the class that is declared at `offset` of a function. */
  taskClassId(source: string, offset: number, name: string | undefined): string {
    return getOrInsert(this.#taskClasses, `${offset} ${source}`, () => this.#newId(name));
  }

  numberOf(value: WeakKey): number {
    return getOrInsert(this.#numbers, value, () => this.#count++);
  }

  /** Records that `resume` keeps hold these ids, so a class of another name must not move them. */
  #newId(name: unknown): string {
    const word = typeof name === 'string' ? name.replace(/\W/g, '') : '';
    return `${word}#${this.#namesakes.set(word, (this.#namesakes.get(word) ?? 0) + 1).get(word)}`;
  }
}
