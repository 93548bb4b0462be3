import { adviceFor } from '../advice/advice.js';
import { accumulators } from './accumulators.js';
import { attention } from './attention.js';
import { html, section, type Markup, type Section } from './html.js';
import { jobs } from './jobs.js';
import type { Run } from './run.js';
import { running } from './running.js';
import { callTable, stepTimes } from './steps.js';
import { STYLE } from './style.js';
import { summary } from './summary.js';

/** The content of the live page and of the report, in order. */
export function sectionsOf(run: Run): Section[] {
  const { history } = run;
  const advice = adviceFor(history.jobs, history.warnings);
  const totals = history.stepTotals;
  const calls = callTable(totals);
  const profile = html`<h2>Time by step</h2>
    <p class="faint">
      Over all tasks, waiting included.
      ${history.timing === 'sample' && 'Quick functions are timed on a sample of their records.'}
    </p>
    ${stepTimes(totals)}`;
  return [
    summary(run),
    ...attention(run, advice),
    running(run),
    section(
      'calls',
      calls &&
        html`<h2>Calls</h2>
          ${calls}`,
    ),
    accumulators(run),
    section('steps', totals.time > 0 && profile),
    ...jobs(run, advice),
  ];
}

/** Without a `script`, it is one file that runs nothing and loads nothing. */
export function pageOf(title: string, sections: readonly Section[], script?: Markup): string {
  const policy = `default-src 'none'; style-src 'unsafe-inline'${script ? "; script-src 'self'; connect-src 'self'" : ''}`;
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="${policy}" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title} - tsrdd</title>
        ${STYLE} ${script}
      </head>
      <body>
        <main>${sections.map(({ markup }) => markup)}</main>
      </body>
    </html>`.source;
}
