import type { CaseResult, ConformanceReport } from './run.js';
import { titleOf } from './suite.js';

const STATUSES = ['passed', 'failed', 'skipped'] as const;

/** The report as text: a table by operation, each skip and failure with its reason, and the totals. */
export function formatReport(report: ConformanceReport): string {
  const { cases, level, seed } = report;
  const operations = [...new Set(cases.map((one) => one.operation))].sort();
  const width = Math.max('operation'.length, ...operations.map((operation) => operation.length));
  const row = (label: string, cells: readonly (string | number)[]): string =>
    label.padEnd(width) + cells.map((cell) => String(cell).padStart(9)).join('');
  const counts = (operation: string): (string | number)[] =>
    STATUSES.map(
      (status) => cases.filter((one) => one.operation === operation && one.status === status).length || '-',
    );
  const table = [
    row('operation', STATUSES),
    ...operations.map((operation) => row(operation, counts(operation))),
  ];
  const totals = STATUSES.map((status) => `${report[status]} ${status}`).join(', ');
  return [
    table.join('\n'),
    ...cases.filter((one) => one.status === 'skipped').map((one) => entry('SKIPPED', one)),
    ...cases.filter((one) => one.status === 'failed').map((one) => entry('FAILED', one)),
    `${totals} (level ${level}, seed ${seed})`,
  ].join('\n\n');
}

function entry(label: string, result: CaseResult): string {
  return `${label} ${titleOf(result)}\n${result.reason?.replace(/^(?=.)/gm, '  ')}`;
}
