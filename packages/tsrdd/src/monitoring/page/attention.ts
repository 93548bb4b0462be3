// What the reader should see first: failures, then records that were lost, warnings and advice.
import { createHash } from 'node:crypto';
import type { Reject } from '@tsrdd/api';
import { describe, formatOrigin } from '@tsrdd/api/internal';
import type { WatchedAccumulator, WatchedRejects } from '@tsrdd/driver';
import type { Advice } from '../advice/finding.js';
import { plural, shortenPaths } from '../format.js';
import { hasFailed, type JobRecord } from '../history/records.js';
import { valueOf } from './accumulators.js';
import { errorDetails } from './errors.js';
import { html, section, type Content, type Markup, type Section } from './html.js';
import type { Run } from './run.js';

/** The rest are in the list of jobs. */
const MOST_FAILURES = 5;

const MORE_REJECTS = html`These are the first few. To get them all, read <code>rejects.records</code> in your
  program, where <code>rejects</code> is what <code>sc.rejects()</code> returned. It is an RDD, which you can
  collect or save.`;

/** `identity` stays the same while its content changes. */
function card(kind: string, identity: string, content: Content): Section {
  const id = createHash('sha256').update(`${kind} ${identity}`).digest('hex').slice(0, 12);
  return section(`card-${id}`, content, `card ${kind}`);
}

function jobLink(job: number): Markup {
  return html`<a href="#job-${job}">job ${job}</a>`;
}

function failures({ history, state, showsRecords }: Run): Section[] {
  const failed = history.jobs.filter(hasFailed);
  const ofJob = (job: JobRecord): Section =>
    card(
      'failure',
      String(job.job),
      html`<p>
          <strong class="failed">The job failed:</strong> <code>${shortenPaths(formatOrigin(job))}</code>,
          ${jobLink(job.job)}
        </p>
        ${errorDetails(job.end!.error, showsRecords)}`,
    );
  const uncaught = (state.kind === 'exited' ? (state.uncaught ?? []) : [])
    .filter((thrown) => !failed.some(({ end }) => end!.error === thrown))
    .map((thrown) =>
      card(
        'failure',
        'uncaught',
        html`<p><strong class="failed">The program threw an error that nothing caught.</strong></p>
          ${errorDetails(thrown, showsRecords)}`,
      ),
    );
  // The first is often the cause of the others, and the latest are news.
  const shown = failed.filter((_, i) => i === 0 || i > failed.length - MOST_FAILURES);
  return [...uncaught, ...shown.map(ofJob)];
}

function rejectExample({ step, error, record, file, line }: Reject, showsRecords: boolean): Markup {
  const lines = [
    `${step}: ${error.name}${showsRecords ? `: ${error.message.slice(0, 300)}` : ''}`,
    showsRecords && `  record: ${describe(record)}`,
    file !== undefined && `  from: ${file}${line === undefined ? '' : `, line ${line}`}`,
  ];
  return html`<pre>${shortenPaths(lines.filter(Boolean).join('\n'))}</pre>`;
}

function rejected(rejects: WatchedRejects, index: number, showsRecords: boolean): Section[] {
  const { origin, options } = rejects;
  const count = rejects.count();
  if (count === 0) return [];
  const limits = (['maxRatio', 'maxCount'] as const).flatMap((name) =>
    options[name] === undefined ? [] : `${name}: ${options[name]}`,
  );
  const examples = rejects.examples();
  return [
    card(
      'rejects',
      String(index),
      html`<p>
          <strong>${plural(count, 'record')} rejected.</strong> ${count === 1 ? 'It' : 'They'} went to
          <code
            >${options.name === undefined ? shortenPaths(formatOrigin(origin)) : `sc.rejects({ name: ${JSON.stringify(options.name)} })`}</code
          >
          ${limits.length > 0 && `(${limits.join(', ')})`}
        </p>
        ${examples.map((example) => rejectExample(example, showsRecords))}
        <p class="faint">${count > examples.length && MORE_REJECTS}</p>`,
    ),
  ];
}

function skipped(accumulator: WatchedAccumulator, index: number): Section[] {
  const reader = accumulator.reader();
  const rows = reader && valueOf(accumulator);
  if (reader === undefined || typeof rows !== 'number' || rows === 0) return [];
  const content = html`<p>
    <strong>${plural(rows, 'malformed row')} skipped</strong> by
    <code>${shortenPaths(formatOrigin(reader))}</code>. To see them, use the option <code>rejects</code> in
    place of <code>skipMalformed</code>.
  </p>`;
  return [card('skipped', String(index), content)];
}

function advised({ kind, job, place, finding, remedy, example, keys = [] }: Advice): Section {
  return card(
    `advice ${kind}`,
    place,
    html`<p><code>${shortenPaths(place)}</code> in ${jobLink(job)}</p>
      <p><strong>${shortenPaths(finding)}</strong></p>
      <div>${keys.map(({ key, size }) => html`<p><code>${key}</code>: <span>${size}</span></p>`)}</div>
      <p>${remedy}</p>
      ${example && html`<pre>${`// An example: put in your own names.\n${example}`}</pre>`}`,
  );
}

export function attention(run: Run, advice: readonly Advice[]): Section[] {
  const { warnings, rejects, accumulators, lostWorkers } = run.history;
  const cards = [
    ...failures(run),
    ...warnings.map((message) =>
      card('warning', message, html`<p><strong>Warning:</strong> ${shortenPaths(message)}</p>`),
    ),
    ...rejects.flatMap((each, i) => rejected(each, i, run.showsRecords)),
    ...accumulators.flatMap(skipped),
    ...lostWorkers.map(({ worker, reason }, i) =>
      card(
        'lost',
        String(i),
        html`<p><strong>Lost the worker</strong> <code>${worker}</code>: ${reason}</p>`,
      ),
    ),
    ...advice.map(advised),
  ];
  const heading = html`<h2>Needs attention</h2>
    ${cards.length === 0 && html`<p class="faint">Nothing stands out.</p>`}`;
  return [section('attention', heading), ...cards];
}
