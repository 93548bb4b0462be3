export * from './storage/index.js';
export { TaskRunner } from './task/task-runner.js';
