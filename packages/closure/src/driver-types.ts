import { TsrddError, type Origin } from '@tsrdd/api';
import { describe, type TypeDefinition, type Types } from '@tsrdd/api/internal';
import type { Capture } from './capture/capture.js';

/** The types that a context has registered, as the program gave them and as workers get them. */
export class DriverTypes {
  readonly definitions: TypeDefinition[] = [];
  readonly captures: Capture[] = [];
  readonly #types: Types;

  constructor(types: Types) {
    this.#types = types;
  }

  /** Returns false if it only repeats an earlier registration. */
  register(definition: TypeDefinition, origin: Origin, read: () => Capture): boolean {
    const refuse = (problem: string): never => {
      throw new TsrddError('INVALID_ARGUMENT', `registerType: ${problem}`, origin);
    };
    const { type, name } = definition;
    const earlier = this.definitions.find((other) => other.type.prototype === type.prototype);
    if (earlier !== undefined && textOf(earlier) === textOf(definition)) return false;
    if (earlier !== undefined)
      refuse(`${earlier.name} is registered already in this context, with other options.`);
    if (this.#types.named(name) !== undefined)
      refuse(`another class is registered as ${describe(name)}. Give this one a name of its own.`);
    // Captured first, so that instances which the class itself holds go as ordinary ones, and need no `decode`.
    const capture = read();
    if (capture.handles.length > 0)
      refuse(`the functions and the class of ${name} must not use a broadcast or an accumulator.`);
    this.definitions.push(definition);
    this.captures.push(capture);
    this.#types.add(definition);
    return true;
  }
}

function textOf({ name, encode, decode, compare }: TypeDefinition): string {
  return [name, encode, decode, compare].map(String).join('\0');
}
