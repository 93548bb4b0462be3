import { randomUUID, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';

export interface Listener {
  readonly port: number;
  readonly secret: string;
  /** The first connection that opens with the secret. */
  readonly accepted: Promise<Socket>;
  /** Stops listening, and drops every other connection. */
  close(): void;
}

/** Waits on loopback for one peer, since any user of the machine can connect there. */
export async function listenForBridge(): Promise<Listener> {
  const secret = randomUUID();
  const strangers = new Set<Socket>();
  const server = createServer({ noDelay: true });
  const accepted = new Promise<Socket>((resolve) => {
    server.on('connection', (socket) => {
      strangers.add(socket.on('error', () => {}));
      socket.on('readable', function check() {
        const offered = socket.read(secret.length) as Buffer | null;
        if (offered === null) return;
        socket.off('readable', check);
        if (offered.length === secret.length && timingSafeEqual(offered, Buffer.from(secret))) {
          strangers.delete(socket);
          resolve(socket);
        } else socket.destroy();
      });
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    secret,
    accepted,
    close() {
      server.close();
      for (const socket of strangers) socket.destroy();
    },
  };
}
