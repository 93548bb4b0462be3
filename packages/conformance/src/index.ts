export type { CaseSettings, Level } from './case.js';
export { registerConformance, type TestFramework } from './register.js';
export { formatReport } from './report.js';
export { runConformance, type CaseResult, type ConformanceReport } from './run.js';
export type { ConformanceOptions } from './suite.js';
