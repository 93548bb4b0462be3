import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect, type AddressInfo } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { Channel } from '../src/wire/channel.js';
import { CloseCode } from '../src/wire/close-codes.js';
import { dial, RefusedError } from '../src/wire/dial.js';
import { Authenticator, type StrangerLimits } from '../src/wire/authenticator.js';
import { makeGreeting, makeHello, VERSION } from '../src/wire/handshake.js';
import { text } from '../src/wire/shapes.js';

const ip = '127.0.0.1';
const PATIENT = 100_000;
const credentials = { role: 'driver', driver: 'ab'.repeat(16), key: 'the right key' } as const;

async function openServer(limits: Partial<StrangerLimits> = {}) {
  const admitted: WebSocket[] = [];
  const refusals: string[] = [];
  const authenticator = new Authenticator(
    createServer(),
    {
      keyOf: () => credentials.key,
      admit: (socket) => admitted.push(socket),
      refused: (reason) => refusals.push(reason),
    },
    { count: 100, bytes: 16_384, milliseconds: PATIENT, ...limits },
  );
  const port = await authenticator.listen(ip, 0);
  onTestFinished(() => {
    authenticator.close();
    for (const socket of admitted) socket.terminate();
  });
  const url = `ws://${ip}:${port}`;
  return {
    port,
    url,
    admitted,
    refusals,
    dial: (key: string = credentials.key) => dial({ url, ip }, { ...credentials, key }, PATIENT),
  };
}

async function greeted(url: string) {
  const socket = new WebSocket(url).on('error', () => {});
  const [greeting] = await once(socket, 'message');
  const closed = new Promise((resolve) => socket.once('close', resolve));
  return { socket, greeting, closed };
}

/** A server that greets as told and answers every hello with zeros. */
async function impostor(greeting: Buffer) {
  const heard: Buffer[] = [];
  const server = new WebSocketServer({ host: ip, port: 0 }).on('connection', (socket) => {
    socket.send(greeting);
    socket.on('message', (message: Buffer) => {
      heard.push(message);
      socket.send(Buffer.alloc(32));
    });
  });
  await once(server, 'listening');
  onTestFinished(() => server.close());
  const url = `ws://${ip}:${(server.address() as AddressInfo).port}`;
  return { heard, dialling: dial({ url, ip }, credentials, PATIENT) };
}

test('only the right key is admitted', async () => {
  const authenticator = await openServer();
  await expect(authenticator.dial('another')).rejects.toThrow(/refused the token/);
  expect([authenticator.admitted.length, authenticator.refusals]).toEqual([0, ['wrong token']]);
  await authenticator.dial();
  expect(authenticator.admitted).toHaveLength(1);
});

test('a hello cannot be replayed on another connection', async () => {
  const { url, admitted } = await openServer();
  const [first, second] = [await greeted(url), await greeted(url)];
  const hello = makeHello(first.greeting, credentials, credentials.key);
  first.socket.send(hello);
  await once(first.socket, 'message');
  second.socket.send(hello);
  expect(await second.closed).toBe(CloseCode.wrongToken);
  expect(admitted).toHaveLength(1);
});

test('a caller refuses an executor that lacks the key, and has not told it the key', async () => {
  const { heard, dialling } = await impostor(makeGreeting());
  await expect(dialling).rejects.toThrow(/could not prove/);
  expect(heard.map((message) => message.includes(credentials.key))).toEqual([false]);
});

test('another version is refused on both sides, by name', async () => {
  const other = Buffer.from('tsrdd 99/9.9.9'.padEnd(96));
  const { dialling } = await impostor(other);
  await expect(dialling).rejects.toThrow(RefusedError);
  await expect(dialling).rejects.toThrow(`protocol version 99/9.9.9, and this driver ${VERSION}`);

  const { socket, closed } = await greeted((await openServer()).url);
  socket.send(other);
  expect(await closed).toBe(CloseCode.wrongVersion);
});

test('requests with an Origin are refused', async () => {
  const { url, port } = await openServer();
  const origin = 'https://example.com';
  const [error] = await once(new WebSocket(url, { origin }), 'error');
  expect(error.message).toMatch(/403/);
  const health = (headers = {}) => fetch(`http://${ip}:${port}/healthz`, { headers });
  expect([(await health({ origin })).status, (await health()).status]).toEqual([403, 200]);
});

test('a stranger is limited in size', async () => {
  const authenticator = await openServer();
  const { socket, closed } = await greeted(authenticator.url);
  socket.send(Buffer.alloc(20_000), { fin: false });
  await closed;
  expect(authenticator.refusals).toEqual(['it sent too much unauthenticated']);
});

test('a stranger is limited in time', async () => {
  const authenticator = await openServer({ milliseconds: 50 });
  await once(connect(authenticator.port, ip).resume(), 'close');
  expect(authenticator.refusals).toEqual(['it did not authenticate in time']);
});

test('strangers are limited in number, and neither lock out nor displace a caller with the key', async () => {
  const authenticator = await openServer({ count: 2 });
  const earlier = await authenticator.dial();
  const strangers = [
    await greeted(authenticator.url),
    await greeted(authenticator.url),
    await greeted(authenticator.url),
  ];
  await authenticator.dial();
  await Promise.all([strangers[0].closed, strangers[1].closed]);
  expect([strangers[2].socket.readyState, earlier.readyState]).toEqual([WebSocket.OPEN, WebSocket.OPEN]);
});

test('a malformed frame closes that connection and no other', async () => {
  const authenticator = await openServer();
  const [faulty, sound] = [await authenticator.dial(), await authenticator.dial()];
  const received: string[] = [];
  for (const socket of authenticator.admitted)
    new Channel(socket, text, { message: (message) => received.push(message), closed() {} });

  faulty.send(Buffer.from('not a frame'));
  expect((await once(faulty, 'close'))[0]).toBe(CloseCode.malformed);
  new Channel(sound, text, { message() {}, closed() {} }).send('still here');
  await vi.waitFor(() => expect(received).toEqual(['still here']), PATIENT);
});

test('a sender is held back while its receiver does not read', async () => {
  const authenticator = await openServer();
  const socket = await authenticator.dial();
  const sender = new Channel(socket, text, { message() {}, closed() {} });
  const arrived = new Promise<number>((resolve) => {
    new Channel(authenticator.admitted[0], text, {
      message: (_, [part]) => resolve(part.length),
      closed() {},
    });
  });
  authenticator.admitted[0].pause();
  sender.send('large', [Buffer.alloc(64 << 20)]);
  await vi.waitFor(() => expect(socket.bufferedAmount).toBeGreaterThan(0), PATIENT);
  expect(socket.bufferedAmount).toBeLessThan(4 << 20);
  authenticator.admitted[0].resume();
  await sender.drained();
  expect(await arrived).toBe(64 << 20);
});
