import { formatShare, formatTime } from '../format.js';
import { describeStep, type StepTotals } from '../history/step-totals.js';

const MOST_STEPS = 30;

/** What `profile` prints at the end. */
export function profileText({ steps, time }: StepTotals): string {
  if (time === 0) return 'tsrdd: there is no profile, since no task ran.';
  const lines = steps
    .slice(0, MOST_STEPS)
    .map(
      (step) =>
        `${formatShare(step.time / time).padStart(6)} ${formatTime(step.time).padStart(11)}  ${describeStep(step)}`,
    );
  if (steps.length > MOST_STEPS) lines.push(`  and ${steps.length - MOST_STEPS} quicker steps`);
  return [`tsrdd: time by step, of ${formatTime(time)} in all tasks, waiting included`, ...lines].join('\n');
}
