import { createServer } from 'node:http';
import { Channel } from '../wire/channel.js';
import { CloseCode, closeSocket } from '../wire/close-codes.js';
import { Authenticator } from '../wire/authenticator.js';
import type { WebSocket } from '../wire/libraries.js';
import { LOOPBACK } from '../wire/loopback.js';
import { fromDriver, type FromDriver, type ToDriver } from '../wire/messages.js';
import type { SessionConfig } from './process.js';
import { Session } from './session.js';

/** Serves one driver and its peers on a loopback port, to which it resolves. Calls `exit` when the driver has gone. */
export function listen(config: SessionConfig, exit: () => void): Promise<number> {
  let session: Session | undefined;
  let hasDriver = false;

  function admitDriver(socket: WebSocket): void {
    hasDriver = true;
    socket.on('close', exit);
    const channel: Channel<FromDriver, ToDriver> = new Channel(socket, fromDriver, {
      message(message, parts) {
        if (session !== undefined) session.receive(message, parts);
        else if (message.type === 'open') session = new Session(config, channel, message);
        else throw new Error('the session is not open');
      },
      closed: () => {},
    });
  }

  process.on('SIGTERM', () => (session === undefined ? exit() : void session.drain()));
  const authenticator = new Authenticator(createServer(), {
    keyOf: () => config.key,
    admit(socket, { role }) {
      if (role === 'driver' && !hasDriver) admitDriver(socket);
      else if (role === 'peer' && session !== undefined) session.admitPeer(socket);
      else closeSocket(socket, CloseCode.unavailable, 'it has no such session');
    },
  });
  return authenticator.listen(LOOPBACK, 0);
}
