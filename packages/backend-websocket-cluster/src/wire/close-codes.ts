import type { WebSocket } from './libraries.js';

/** Why a connection was closed. Those from 4000 are ours. */
export const CloseCode = {
  normal: 1000,
  malformed: 1002,
  /** Reported for a connection that ended without a close frame. Never sent. */
  broken: 1006,
  wrongVersion: 4001,
  wrongToken: 4002,
  /** Worth trying again: the executor is draining, or has no session of that driver. */
  unavailable: 4003,
  /** The session's process crashed. */
  crashed: 4004,
} as const;

const MAX_REASON_LENGTH = 123;

export function closeSocket(socket: WebSocket, code: number, reason: string): void {
  // A paused socket would not see the other side's answer.
  socket.resume();
  socket.close(code, reason.replace(/[^ -~]/g, '?').slice(0, MAX_REASON_LENGTH));
}
