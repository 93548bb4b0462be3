import { TsrddError } from '@tsrdd/api';

/** A cycle is looked for only once it has made a record this deep. */
const CYCLE_DEPTH = 32;

/** Follows an encoder into a record, so that a refusal can name the field. */
export class FieldPath {
  readonly #owners: object[] = [];
  readonly #steps: (string | number)[] = [];
  readonly #maxDepth: number;
  readonly target: string;
  readonly #root: string;

  /** `target` is what is being written, such as "JSON", and `root` names the value at which it starts. */
  constructor(maxDepth: number, target: string, root = 'record') {
    this.#root = root;
    this.#maxDepth = maxDepth;
    this.target = target;
  }

  enter(owner: object): void {
    const depth = this.#owners.length;
    if (depth >= Math.min(CYCLE_DEPTH, this.#maxDepth) && this.#owners.includes(owner)) {
      const firstRepeat = [...this.#owners, owner].findIndex((each, i, all) => all.indexOf(each) !== i);
      throw this.refuse('a cycle', firstRepeat);
    }
    if (depth >= this.#maxDepth)
      throw new TsrddError('LIMIT_EXCEEDED', `A record is nested deeper than maxDepth (${this.#maxDepth}).`);
    this.#owners.push(owner);
  }

  /** Says which member of the innermost owner comes next. */
  at(step: string | number): void {
    this.#steps[this.#owners.length - 1] = step;
  }

  leave(): void {
    this.#owners.pop();
  }

  /** Of the member that comes next, or of its owner at `depth`. */
  path(depth = this.#owners.length): string {
    const steps = this.#steps.slice(0, depth);
    return this.#root + steps.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('');
  }

  refuse(what: string, depth?: number): TsrddError {
    return new TsrddError(
      'UNSUPPORTED_VALUE',
      `${this.path(depth)} is ${what}, which ${this.target} cannot hold.`,
    );
  }
}
