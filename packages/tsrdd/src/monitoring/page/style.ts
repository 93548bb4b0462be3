import { html } from './html.js';

const COLOURS = 6;

/** The class that gives a job's `index`th stage its colour. */
export function colourOf(index: number): string {
  return `c${index % COLOURS}`;
}

export const STYLE = html`<style>
  :root {
    color-scheme: light dark;
    --text: #1c2330;
    --faint: #5d6878;
    --line: #d9dee6;
    --page: #fff;
    --panel: #f5f7fa;
    --bad: #c62828;
    --note: #b26a00;
  }
  @media (prefers-color-scheme: dark) {
    :root {
      --text: #e3e8ef;
      --faint: #9aa5b4;
      --line: #364050;
      --page: #14181f;
      --panel: #1d232d;
      --bad: #ff7b72;
      --note: #e3b341;
    }
  }
  .c0 {
    --stage: #4878d0;
  }
  .c1 {
    --stage: #2a9d8f;
  }
  .c2 {
    --stage: #9467bd;
  }
  .c3 {
    --stage: #d9962b;
  }
  .c4 {
    --stage: #5aa9d6;
  }
  .c5 {
    --stage: #7f9c3a;
  }
  .failed {
    --stage: var(--bad);
    color: var(--bad);
  }
  body {
    max-width: 1100px;
    margin: 0 auto;
    padding: 24px;
    font:
      14px/1.5 system-ui,
      sans-serif;
    color: var(--text);
    background: var(--page);
    overflow-wrap: break-word;
    overflow-anchor: none;
  }
  h1 {
    margin: 0;
    font-size: 24px;
  }
  h2 {
    margin: 32px 0 8px;
    font-size: 18px;
  }
  h3 {
    margin: 20px 0 6px;
    font-size: 14px;
  }
  p {
    margin: 4px 0;
  }
  a {
    color: inherit;
  }
  code,
  pre {
    font:
      13px ui-monospace,
      monospace;
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
  .faint,
  dt,
  th {
    color: var(--faint);
    font-weight: normal;
  }
  dl {
    display: flex;
    flex-wrap: wrap;
    gap: 8px 40px;
    margin: 20px 0;
  }
  dd {
    margin: 0;
    font-size: 20px;
  }
  #running {
    display: flow-root;
    min-height: var(--running-height);
  }
  #status {
    margin: 8px 0;
    font-size: 16px;
  }
  .live {
    padding: 1px 8px;
    border-radius: 9px;
    color: #fff;
    background: #1f7a6f;
  }
  .meter {
    display: block;
    min-width: 60px;
    height: 8px;
    margin: 6px 0;
    border-radius: 4px;
    overflow: hidden;
    background: var(--line);
  }
  .meter span {
    display: block;
    height: 100%;
    background: var(--stage, #4878d0);
  }
  .rows > div {
    display: grid;
    grid-template-columns: minmax(0, 2fr) minmax(0, 1fr) minmax(0, 2fr);
    gap: 0 16px;
    padding: 3px 0;
  }
  .card.failure {
    border-color: var(--bad);
  }
  .card pre {
    margin: 6px 0;
  }
  .card {
    margin: 8px 0;
    padding: 8px 14px;
    border-left: 3px solid var(--note);
    background: var(--panel);
  }
  details {
    padding: 10px 0;
    border-top: 1px solid var(--line);
  }
  summary {
    cursor: pointer;
  }
  .scrolls {
    overflow-x: auto;
  }
  .stages,
  .compiled {
    min-width: 900px;
  }
  .stages td:first-child {
    min-width: 220px;
  }
  .calls {
    min-width: 700px;
  }
  table {
    width: 100%;
    border-collapse: collapse;
    font-variant-numeric: tabular-nums;
  }
  th,
  td {
    padding: 6px 8px;
    border-bottom: 1px solid var(--line);
    text-align: left;
    vertical-align: top;
  }
  td.number {
    white-space: nowrap;
  }
  .swatch {
    display: inline-block;
    width: 10px;
    height: 10px;
    margin-right: 6px;
    border-radius: 2px;
    background: var(--stage);
  }
  svg {
    display: block;
    font-size: 12px;
  }
  svg text {
    fill: var(--text);
  }
  svg text.faint {
    fill: var(--faint);
  }
  svg .bar {
    fill: var(--stage);
  }
  svg .unfinished {
    opacity: 0.5;
  }
  svg .rule {
    stroke: var(--line);
  }
  svg .edge {
    fill: none;
    stroke: var(--faint);
  }
  svg .box {
    fill: var(--panel);
    stroke: var(--stage, var(--faint));
    stroke-width: 1.5;
  }
  svg .earlier {
    stroke-dasharray: 4 3;
  }
  .timeline {
    width: 100%;
    min-width: 900px;
  }
  @media (max-width: 640px) {
    body {
      padding: 12px;
    }
    dl {
      gap: 8px 24px;
    }
    .rows > div {
      grid-template-columns: minmax(0, 1fr) minmax(0, 2fr);
    }
    .rows > div > :first-child {
      grid-column: 1 / -1;
    }
  }
</style>`;
