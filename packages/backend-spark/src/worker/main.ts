// The Node process that a Spark executor starts. bridge/NodeWorker.scala is the other end.
import { connect } from 'node:net';
import { Worker } from 'node:worker_threads';
import { frameParser } from '../frames.js';
import { TaskServer } from './task-server.js';

/** Tasks, and the commands that they pipe through, do not see it. */
function takeVariable(name: string): string {
  const value = process.env[name]!;
  delete process.env[name];
  return value;
}

const port = Number(takeVariable('TSRDD_BRIDGE_PORT'));
const secret = takeVariable('TSRDD_BRIDGE_SECRET');
const folder = takeVariable('TSRDD_BRIDGE_FOLDER');
const executor = takeVariable('TSRDD_BRIDGE_EXECUTOR');

const cancelled = new Int32Array(new SharedArrayBuffer(4));
new Worker(new URL('watchdog.js', import.meta.url), { workerData: { cancelled, folder } });

const socket = connect({ host: '127.0.0.1', port, noDelay: true });
const server = new TaskServer(socket, {
  folder,
  executor,
  isCancelled: () => Atomics.load(cancelled, 0) !== 0,
});
socket.on(
  'data',
  frameParser((frame) => server.receive(frame)),
);
// The executor closes stdin too, and the watchdog takes it from there.
socket.on('error', () => {});
socket.write(secret);
