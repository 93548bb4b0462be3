// Writes the code for one record. That code has no effects, so at any point it may leave the record to the user's
// own functions instead. Each variable gets one value for each record, so it can be used wherever it was set;
// in a loop, one for each turn.
import { literal, not, truthOf, variable, type Operand } from './expressions.js';
import type { Body, Expression, Statement, Type, Variable } from './nodes.js';
import { simplifyJumps } from './simplify-jumps.js';
import { breakOut, declare, group, labelled, set, when } from './statements.js';

/** The rewrite cannot express what the code does here. */
export class Unsupported extends Error {}

/** No record comes this way. */
class DeadEnd extends Error {}
const DEAD_END = new DeadEnd();

/** For each of the ways that meet, the statements that it runs last. They may be added to. */
export type Moves = readonly Statement[][];

/** Something that may differ by the way that a record took. */
export interface Mergeable {
  /** `all` holds what each way left, this first. */
  merge(out: Builder, all: readonly this[], moves: Moves): Mergeable;
}

export type State = Map<object, Mergeable>;

/** One way that reaches the end of a `join`. */
interface Arrival<T = Mergeable> {
  readonly result: T;
  readonly state: State;
  readonly moves: Statement[];
}

const INITIAL = { number: literal(0), string: literal(''), boolean: literal(false), any: literal(undefined) };
const MOST_STATEMENTS = 4000;

export class Builder {
  /** What each of the user's variables, and each object that the code has made, holds now. */
  state: State = new Map();
  /** The label to leave for a record that is not compiled. */
  exit = '';
  /** What sends every record that reaches it to the user's function. */
  readonly obstacles: string[] = [];
  /** The built-ins that work on bytes, by name. */
  readonly idioms = new Set<string>();
  /** Declarations that must stand before the loop. */
  readonly constants: Statement[] = [];
  /** How many of the user's loops stand around the code that is being written. */
  loopDepth = 0;
  /** Of each `join` that is being written. */
  readonly #openJoins: Arrival[][] = [];
  readonly #declarations: Statement[] = [];
  readonly #postponed: (() => void)[] = [];
  readonly #prefix: string;
  #statements: Statement[] = [];
  #names = 0;
  #size = 0;

  /** `prefix` sets its names apart from those of other code in the same function. */
  constructor(prefix = '') {
    this.#prefix = prefix;
  }

  name(kind: string): string {
    return `${this.#prefix}${kind}${this.#names++}`;
  }

  add(...statements: Body): void {
    this.#size += statements.length;
    if (this.#size > MOST_STATEMENTS) throw new RangeError('the functions and their helpers are too long');
    this.#statements.push(...statements);
  }

  /** Adds, at this place, statements that can be known only once all the rest is written. */
  later(write: () => Body): void {
    const body: Statement[] = [];
    this.add(group(body));
    this.#postponed.push(() => body.push(...write()));
  }

  /** It starts each record as 0, '', false or undefined. */
  variable(type: Type): Variable {
    const made = variable(this.name('t'), type);
    this.#declarations.push(declare('let', made, INITIAL[type]));
    return made;
  }

  /** Evaluates `value` at this place. A function is asked for it `later`. */
  let(type: Type, value: Operand | (() => Operand)): Variable {
    const made = this.variable(type);
    if (typeof value === 'function') this.later(() => [set(made, value())]);
    else this.add(set(made, value));
    return made;
  }

  /** Evaluates `value` once, before the loop. */
  constant(value: Expression): Variable {
    const made = variable(this.name('k'), value.type);
    this.constants.push(declare('const', made, value));
    return made;
  }

  /** Leaves the record to the user's functions unless `condition` holds. */
  require(condition: Expression): void {
    const truth = truthOf(condition);
    if (truth === false) this.giveUp();
    if (truth === undefined) this.add(when(not(condition), [breakOut(this.exit)]));
  }

  /** Leaves every record that comes here to the user's functions. */
  giveUp(): never {
    this.leave(breakOut(this.exit));
  }

  /** Ends this way. The last of `statements` must jump. */
  leave(...statements: Body): never {
    this.add(...statements);
    throw DEAD_END;
  }

  /**
   * The statements of one way, for the caller to put into a block, loop or `try`. Whatever is unsupported on it
   * ends only that way, and what it changes in `state` is forgotten.
   */
  way(write: () => void): Body {
    const { exit, state } = this;
    const outer = this.#statements;
    const body = (this.#statements = []);
    this.state = new Map(state);
    try {
      write();
    } catch (error) {
      if (error instanceof Unsupported) {
        this.obstacles.push(error.message);
        this.add(breakOut(this.exit));
      } else if (error !== DEAD_END) throw error;
    } finally {
      this.exit = exit;
      this.state = state;
      this.#statements = outer;
    }
    return body;
  }

  /** Writes `if (condition) { … }`, with one `way` within it. */
  when(condition: Expression, write: () => void): void {
    if (truthOf(condition) !== false) this.add(when(condition, this.way(write)));
  }

  /** Brings together every way within `write` that calls `arrive`, or reaches its end. */
  join<T extends Mergeable>(write: (arrive: (result: T) => never) => T): T {
    const label = this.name('join');
    const arrivals: Arrival<T>[] = [];
    const arrive = (result: T): never => {
      const moves: Statement[] = [];
      // A way that has ended changes its state no more.
      arrivals.push({ result, state: this.state, moves });
      this.#statements.push(group(moves), breakOut(label));
      throw DEAD_END;
    };
    this.#openJoins.push(arrivals);
    const body = this.way(() => arrive(write(arrive)));
    this.#openJoins.pop();
    this.add(labelled(label, body));
    if (arrivals.length === 0) throw DEAD_END;
    if (arrivals.length === 1) {
      this.state = arrivals[0].state;
      return arrivals[0].result;
    }
    const merge = (held: (arrival: Arrival) => Mergeable | undefined): Mergeable => {
      const ways = arrivals.filter((arrival) => held(arrival) !== undefined);
      const all = ways.map((arrival) => held(arrival)!);
      if (all.every((each) => each === all[0])) return all[0];
      return all[0].merge(
        this,
        all,
        ways.map(({ moves }) => moves),
      );
    };
    const merged: State = new Map();
    const differing = new Set<object>();
    for (const { state } of arrivals) {
      state.forEach((held, holder) => {
        const first = merged.get(holder);
        if (first === undefined) merged.set(holder, held);
        else if (first !== held) differing.add(holder);
      });
    }
    for (const holder of differing)
      merged.set(
        holder,
        merge(({ state }) => state.get(holder)),
      );
    this.state = merged;
    return merge(({ result }) => result) as T;
  }

  branch<T extends Mergeable>(condition: Expression, ifTrue: () => T, ifFalse: () => T): T {
    const truth = truthOf(condition);
    if (truth !== undefined) return truth ? ifTrue() : ifFalse();
    return this.join<T>((arrive) => {
      this.when(condition, () => arrive(ifTrue()));
      return ifFalse();
    });
  }

  /** Takes the first of `count` ways whose test holds. The last needs no test. */
  choose<T extends Mergeable>(
    count: number,
    test: (way: number) => Expression,
    write: (way: number) => T,
  ): T {
    if (count === 1) return write(0);
    return this.join<T>((arrive) => {
      for (let way = 0; way < count - 1; way++) {
        const condition = test(way);
        if (truthOf(condition) === true) return write(way);
        this.when(condition, () => arrive(write(way)));
      }
      return write(count - 1);
    });
  }

  /** Writes a way only to see what it does, and throws the code away. */
  rehearse(write: () => void): void {
    const lists = [this.obstacles, ...this.#openJoins];
    const lengths = lists.map(({ length }) => length);
    const size = this.#size;
    this.way(write);
    for (const [i, list] of lists.entries()) list.length = lengths[i];
    this.#size = size;
  }

  /** All that was added, after the declarations of its variables. Call it once, at the end. */
  finish(): Body {
    for (const write of this.#postponed) write();
    return [...this.#declarations, ...simplifyJumps(this.#statements)];
  }
}
