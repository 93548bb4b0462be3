// Walks a stage backward from its destination, to find what each operator needs of its input.
import { formatOrigin, type Combiner, type Shipped, type Step } from '@tsrdd/api/internal';
import { Needs, type FunctionSummary } from '@tsrdd/compiler';
import type { Operator, Site, StepAt, PartitionSummary } from '@tsrdd/stage';
import { hasRejects } from './rejecting-steps.js';

/** What is known of a function, or why it cannot be relied on. */
export type Summaries = (ticket: Shipped) => FunctionSummary | string;

const KEY = Needs.all('it is a key');
/** Compiled steps need not build it, since a record that fails starts again from its whole row. */
export const REJECTED_WHOLE = 'a rejected record is kept whole';
/** A function that moves fields about needs more each time that it is applied to its own result. */
const MOST_ROUNDS = 4;

export function wholeFor({ origin }: Site): Needs {
  return Needs.all(`whole records go to ${formatOrigin(origin)}`);
}

/** What a shuffle by key needs of a pair, of which its readers need `needs`. */
export function asPlaced(needs: Needs): Needs {
  return Needs.pair(KEY, undefined).add(needs);
}

/** Whether none of these functions changes anything that one of them captures. */
export function keepCaptures(summaries: readonly FunctionSummary[]): boolean {
  const isLeaked = summaries.some(({ leaksCaptures }) => leaksCaptures);
  return !summaries.some((summary) => summary.mutatesCaptures || (isLeaked && summary.changesArguments));
}

export class NeedsFinder {
  readonly #summaries: Summaries;

  constructor(summaries: Summaries) {
    this.#summaries = summaries;
  }

  /** Unless `keepsCaptures`, it relies on no summary that relies on a captured object. */
  static over(summaries: ReadonlyMap<Shipped, FunctionSummary>, keepsCaptures: boolean): NeedsFinder {
    return new NeedsFinder((ticket) => {
      const summary = summaries.get(ticket)!;
      return summary.trustsCaptures && !keepsCaptures
        ? 'a function of the stage may change captured objects'
        : summary;
    });
  }

  /** `ofOutput` is what is needed of the operator's own records. */
  ofInput(operator: Operator, input: number, ofOutput: Needs): Needs {
    const ofValue = ofOutput.of('1');
    // Of a join or a cogroup: what is needed of the part of each result that comes from this input.
    const ofSide = ofValue?.of(String(input));
    switch (operator.kind) {
      case 'sort':
        return Needs.pair(KEY, ofValue);
      case 'group':
        return Needs.pair(KEY, ofValue?.ofElements());
      case 'cogroup':
        return Needs.pair(KEY, ofValue?.isPair ? wholeFor(operator.site) : ofSide?.ofElements());
      case 'join':
        return Needs.pair(KEY, operator.type === 'anti' || operator.type === 'intersect' ? ofValue : ofSide);
      case 'concat':
        return ofOutput;
      case 'steps':
        return this.ofSteps(operator.steps, ofOutput)[0];
      case 'summary':
        return this.#ofSummary(operator.summary, operator.site);
      case 'combine':
        if (operator.combiner.kind === 'firstRecord') return Needs.pair(KEY, ofValue);
        if (operator.combiner.kind === 'top')
          return Needs.pair(
            KEY,
            this.#ofCompared(operator.combiner.compare, operator.site).add(ofValue?.ofElements()),
          );
        if (operator.combiner.kind === 'reduce')
          return Needs.pair(KEY, this.#ofReduced(operator.combiner.fn, ofValue, operator.site));
        return operator.merges ? wholeFor(operator.site) : this.ofFold(operator.combiner, operator.site);
      default:
        return wholeFor(operator.site);
    }
  }

  /** What is needed before each step, and after the last. */
  ofSteps(steps: readonly StepAt[], ofOutput: Needs): Needs[] {
    return steps.reduceRight(
      (later, { step, site }) => [this.#ofStep(step, later[0], site), ...later],
      [ofOutput],
    );
  }

  ofFold(combiner: Combiner, site: Site): Needs {
    const state = wholeFor(site);
    switch (combiner.kind) {
      case 'count':
        return Needs.pair(KEY, undefined);
      case 'aggregate':
        return Needs.pair(KEY, this.#of(combiner.seqOp, 1, state));
      case 'custom':
        return Needs.pair(
          KEY,
          this.#of(combiner.create, 0, state).add(this.#of(combiner.mergeValue, 1, state)),
        );
      default:
        return Needs.pair(KEY, state);
    }
  }

  /** What is needed of all the values and states of `reduceByKey`, for its results to serve `ofResult`. */
  #ofReduced(fn: Shipped, ofResult: Needs | undefined, site: Site): Needs {
    const needs = new Needs().add(ofResult);
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const more = new Needs().add(this.#of(fn, 0, needs)).add(this.#of(fn, 1, needs));
      if (needs.covers(more)) return needs;
      needs.add(more);
    }
    return wholeFor(site);
  }

  /** What a comparison needs of the values. What it returns is shown in the error, unless it is a number. */
  #ofCompared(compare: Shipped | undefined, site: Site): Needs {
    const whole = wholeFor(site);
    return compare === undefined ? whole : this.#of(compare, 0, whole).add(this.#of(compare, 1, whole));
  }

  #of(fn: Shipped, argument: number, ofResult = new Needs()): Needs {
    const summary = this.#summaries(fn);
    return typeof summary === 'string' ? Needs.all(summary) : summary.needs(argument, ofResult);
  }

  #ofEach(fn: Shipped, ofEach = new Needs()): Needs {
    const summary = this.#summaries(fn);
    return typeof summary === 'string' ? Needs.all(summary) : summary.needsOfEach(0, ofEach);
  }

  #ofStep(step: Step, after: Needs, site: Site): Needs {
    if (hasRejects(step)) return Needs.all(REJECTED_WHOLE);
    switch (step.kind) {
      case 'map':
        return this.#of(step.fn, 0, after);
      case 'filter':
        return this.#of(step.fn, 0).add(after);
      case 'flatMap':
        return this.#ofEach(step.fn, after);
      case 'keyBy':
        return this.#of(step.fn, 0, after.of('0')).add(after.of('1'));
      case 'mapValues':
        return Needs.pair(after.of('0'), this.#of(step.fn, 0, after.of('1')));
      case 'flatMapValues':
        return Needs.pair(after.of('0'), this.#ofEach(step.fn, after.of('1')));
      case 'keys':
        return Needs.pair(after, undefined);
      case 'values':
        return Needs.pair(undefined, after);
      case 'zipWithIndex':
      case 'zipWithUniqueId':
        return new Needs().add(after.of('0'));
      case 'sampleRange':
      case 'samplePoisson':
        return after;
      case 'sampleByKey':
      case 'sampleByKeyExact':
      case 'filterByRange':
      case 'lookup':
        return asPlaced(after);
      default:
        return wholeFor(site);
    }
  }

  #ofSummary(summary: PartitionSummary, site: Site): Needs {
    switch (summary.kind) {
      case 'count':
      case 'any':
        return new Needs();
      case 'aggregate':
        return this.#of(summary.seqOp, 1, wholeFor(site));
      case 'foreach':
        return this.#of(summary.fn, 0, wholeFor(site));
      case 'reservoir':
        return Needs.pair(KEY, undefined);
      default:
        return wholeFor(site);
    }
  }
}
