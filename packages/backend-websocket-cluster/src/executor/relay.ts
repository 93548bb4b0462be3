import { MAX_FRAME_SIZE } from '../wire/frames.js';
import type { WebSocket } from '../wire/libraries.js';

const WINDOW = 2 * MAX_FRAME_SIZE;

/** Passes frames on unread, and stops reading while the other side is behind. */
export function relay(from: WebSocket, to: WebSocket): void {
  let unwritten = 0;
  from.on('message', (frame: Buffer) => {
    if ((unwritten += frame.length) >= WINDOW) from.pause();
    to.send(frame, () => {
      if ((unwritten -= frame.length) < WINDOW && from.isPaused) from.resume();
    });
  });
  from.resume();
}
