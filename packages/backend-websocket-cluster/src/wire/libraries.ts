import { createRequire } from 'node:module';

// `require` loads these in about half the time that `import` takes, and every executor process pays it.
const require = createRequire(import.meta.url);

export const { WebSocket, WebSocketServer } = require('ws') as typeof import('ws');
export type WebSocket = import('ws').WebSocket;

export const { Packr } = require('msgpackr/index-no-eval') as typeof import('msgpackr');
