import { formatTime, plural } from '../format.js';
import { attemptsOf, type Attempt, type JobRecord } from '../history/records.js';
import { html, type Markup } from './html.js';
import { colourOf } from './style.js';

const WIDTH = 1100;
const LABELS = 190;
const LONGEST_LABEL = 26;
const LANE = 20;
const AXIS = 22;
const TICKS = 5;
/** With more attempts, those that touch are drawn as one bar. A running job's chart is sent every second. */
const MOST_BARS = { ended: 2000, running: 200 };

type Span = Pick<Attempt, 'stage' | 'partition' | 'worker' | 'startTime' | 'time' | 'error'> & {
  /** Absent while it runs. */
  readonly attempt?: number;
};

/** Attempts of one stage that ran one after another. */
interface Bar {
  readonly first: Span;
  count: number;
  end: number;
}

/** Gives each worker as many lanes as it ran tasks at once. */
function lanesByWorker(attempts: readonly Span[], mergeWithin: number): Map<string, Bar[][]> {
  const workers = new Map<string, Bar[][]>();
  for (const attempt of attempts.toSorted((a, b) => a.startTime - b.startTime)) {
    const lanes = workers.get(attempt.worker) ?? [];
    workers.set(attempt.worker, lanes);
    const lane = lanes.find((bars) => bars[bars.length - 1].end <= attempt.startTime);
    const last = lane?.at(-1);
    const alike =
      last?.first.stage === attempt.stage &&
      !last.first.error &&
      !attempt.error &&
      attempt.attempt !== undefined;
    if (last && alike && attempt.startTime - last.end < mergeWithin) {
      last.count++;
      last.end = attempt.time;
    } else {
      const bar = { first: attempt, count: 1, end: attempt.time };
      if (lane) lane.push(bar);
      else lanes.push([bar]);
    }
  }
  return new Map([...workers].sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true })));
}

function describeBar({ first, count, end }: Bar): string {
  const what =
    count > 1
      ? plural(count, 'task')
      : `partition ${first.partition}, ${first.attempt === undefined ? 'unfinished' : `attempt ${first.attempt}`}`;
  return `Stage ${first.stage}, ${what}: ${formatTime(end - first.startTime)}${first.error ? ', failed' : ''}`;
}

/** When each task ran, and on which worker. `until` is when the job was last seen. */
export function timeline(job: JobRecord, until: number): Markup {
  const running = job.stages.flatMap((stage) => [...stage.running].map((task) => ({ ...task, time: until })));
  const attempts: Span[] = [...attemptsOf(job).filter(({ reused }) => !reused), ...running];
  const duration = Math.max(1, until - job.time);
  const mostBars = job.end ? MOST_BARS.ended : MOST_BARS.running;
  const xOf = (time: number): number => LABELS + (Math.max(0, time - job.time) / duration) * (WIDTH - LABELS);
  const colours = new Map(job.stages.map(({ stage }, index) => [stage, colourOf(index)]));
  const workers = lanesByWorker(attempts, attempts.length > mostBars ? duration / 200 : 0);
  const rows = [...workers].flatMap(([worker, lanes]) => lanes.map((bars, i) => ({ worker, bars, i })));
  const height = AXIS + rows.length * LANE;

  const ticks = Array.from({ length: TICKS + 1 }, (_, i) => {
    const time = (duration * i) / TICKS;
    const x = xOf(job.time + time);
    return html`<line class="rule" x1="${x}" x2="${x}" y1="${AXIS - 6}" y2="${height}" />
      <text class="faint" x="${x}" y="12" text-anchor="${i === TICKS ? 'end' : 'middle'}"
        >${formatTime(time)}</text
      >`;
  });
  const drawBar = (bar: Bar): Markup => {
    const x = xOf(bar.first.startTime);
    const colour = bar.first.error ? 'failed' : colours.get(bar.first.stage);
    return html`<rect
      class="bar ${colour} ${bar.first.attempt === undefined && 'unfinished'}"
      x="${x}"
      width="${Math.max(1, xOf(bar.end) - x - 1)}"
      height="${LANE - 4}"
      ><title>${describeBar(bar)}</title></rect
    >`;
  };
  const lanes = rows.map(({ worker, bars, i }, row) => {
    const label = worker.length > LONGEST_LABEL ? `…${worker.slice(1 - LONGEST_LABEL)}` : worker;
    return html`<g transform="translate(0 ${AXIS + row * LANE})">
      ${i === 0 && html`<text y="12"><title>${worker}</title>${label}</text>`} ${bars.map(drawBar)}
    </g>`;
  });
  return html`<svg class="timeline" viewBox="0 0 ${WIDTH} ${height}" role="img" aria-label="Task timeline">
    ${ticks}${lanes}
  </svg>`;
}
