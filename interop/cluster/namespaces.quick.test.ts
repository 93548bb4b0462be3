import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { run, startService, systemCommand, type Service } from '../harness/index.js';

// A private network with no route out: the driver on a bridge, and two executors in namespaces of their own.
// The executors cannot see the driver's project, and one host name stands for both.
const HOSTS = { one: '10.77.0.11', two: '10.77.0.12' };
const NAME = 'executors.test';
const PACKAGE = join(import.meta.dirname, '../../packages/tsrdd');
const env = { TSRDD_TOKEN: 'a token that only this test knows' };

const folder = mkdtempSync(join(tmpdir(), 'namespaces-'));
const project = join(folder, 'project');
const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
const services: Service[] = [];
let network: Service;

const SET_UP = `
  set -e
  mount -t tmpfs none /run
  mount --bind "$1" /etc/hosts
  shift
  ip link set lo up
  ip link add hub type bridge
  ip addr add 10.77.0.1/24 dev hub
  ip link set hub up
  while [ $# -gt 0 ]; do
    ip netns add "$1"
    ip link add "to-$1" type veth peer name eth0 netns "$1"
    ip link set "to-$1" master hub up
    ip -n "$1" addr add "$2/24" dev eth0
    ip -n "$1" link set eth0 up
    ip -n "$1" link set lo up
    shift 2
  done
  echo ready
  exec sleep infinity`;

function inNetwork(cwd: string, ...command: string[]) {
  const namespaces = ['--user', '--net', '--mount', '--preserve-credentials'];
  return ['--target', `${network.pid}`, ...namespaces, 'env', '-C', cwd, ...command];
}

async function startExecutors(...flags: string[]) {
  const hideProject = ['sh', '-c', 'mount -t tmpfs none "$0" && exec "$@"', project];
  const started = Object.entries(HOSTS).map(([host, ip]) => {
    const executor = [
      process.execPath,
      join(PACKAGE, 'bin/tsrdd.js'),
      'executor',
      '--host',
      ip,
      '--workers',
      '1',
    ];
    const command = [
      'ip',
      'netns',
      'exec',
      host,
      ...hideProject,
      ...executor,
      '--temp-dir',
      folder,
      ...flags,
    ];
    return startService('nsenter', inNetwork(join(folder, 'empty'), ...command), { env });
  });
  services.push(...started);
  await Promise.all(started.map((executor) => executor.waitForOutput(/^wss?:/m)));
}

async function drive(options: object) {
  const command = [process.execPath, 'driver.mjs', join(PACKAGE, 'dist/index.js'), JSON.stringify(options)];
  return JSON.parse(await run('nsenter', inNetwork(project, ...command), { env }));
}

beforeAll(async () => {
  await systemCommand('ip', 'iproute2');
  await systemCommand('openssl', 'openssl');
  const shout = join(project, 'node_modules/shout');
  mkdirSync(shout, { recursive: true });
  mkdirSync(join(folder, 'empty'));
  writeFileSync(join(shout, 'package.json'), '{ "name": "shout", "version": "1.0.0" }');
  writeFileSync(join(shout, 'index.js'), 'exports.shout = (text) => text.toUpperCase();');
  copyFileSync(join(import.meta.dirname, 'fixtures/driver.mjs'), join(project, 'driver.mjs'));
  const request = `req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=${NAME} -addext subjectAltName=DNS:${NAME}`;
  await run('openssl', [...request.split(' '), '-keyout', key, '-out', cert]);

  const hosts = join(folder, 'hosts');
  writeFileSync(hosts, `127.0.0.1 localhost\n${HOSTS.one} ${NAME}\n${HOSTS.two} ${NAME}\n`);
  const namespaces = ['--user', '--map-root-user', '--net', '--mount'];
  network = startService('unshare', [
    ...namespaces,
    'sh',
    '-c',
    SET_UP,
    'sh',
    hosts,
    ...Object.entries(HOSTS).flat(),
  ]);
  services.push(network);
  await network.waitForOutput(/ready/);
});

afterAll(async () => {
  await Promise.all(services.map((service) => service.stop()));
  rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
});

test('plain ws needs the flag on the driver too', async () => {
  await startExecutors('--port', '7078', '--allow-plain-ws');
  const executors = Object.values(HOSTS).map((ip) => `ws://${ip}:7078`);
  await expect(drive({ executors })).rejects.toThrow(/is not on loopback.*allowPlainWs/);
  expect(await drive({ executors, allowPlainWs: true })).toMatchObject({
    workers: executors,
    identical: true,
  });
});

test('a job runs over TLS on every address of a name, and outlives a partition of the network', async () => {
  await startExecutors('--port', '7077', '--tls-cert', cert, '--tls-key', key);
  const url = `wss://${NAME}:7077`;
  const result = await drive({ executors: [url], tlsCa: cert, heartbeatTimeout: '3s', unplug: 'to-two' });

  expect(result).toMatchObject({
    workers: [`${url} (${HOSTS.one})`, `${url} (${HOSTS.two})`],
    identical: true,
    unseenInput: expect.stringContaining(`executor ${url}`),
    unseenOutput: expect.stringMatching(/shared|share/),
    identicalAfterPartition: true,
    lost: [`${url} (${HOSTS.two})`],
  });
  expect(result.shuffleBytes).toBeGreaterThan(10_000_000);
  expect(result.bytesToDriver).toBeLessThan(result.shuffleBytes / 20);
});
