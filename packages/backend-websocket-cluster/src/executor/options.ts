import { lookup } from 'node:dns/promises';
import { readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { TsrddError } from '@tsrdd/api';
import { isLoopback } from '../wire/loopback.js';

export interface LogEntry {
  readonly level: 'info' | 'warn';
  readonly event: string;
  readonly [field: string]: string | number | undefined;
}

export interface ExecutorOptions {
  readonly token: string | undefined;
  readonly host: string;
  /** 0 picks a free one. */
  readonly port: number;
  /** How many tasks run at once, for each driver. */
  readonly workers: number;
  /** Bytes for each worker. Replaces the drivers' `memory` setting. */
  readonly memory?: number | undefined;
  readonly tempDir: string;
  /** Paths of PEM files. */
  readonly tls?: { readonly cert: string; readonly key: string } | undefined;
  readonly allowPlainWs: boolean;
  /** Milliseconds without a driver, after which shipped packages are deleted. An hour by default. */
  readonly packageRetention?: number;
  readonly log: (entry: LogEntry) => void;
}

export function invalid(message: string, cause?: unknown): TsrddError {
  if (cause === undefined) return new TsrddError('INVALID_CONFIG', message);
  return new TsrddError('INVALID_CONFIG', `${message}: ${(cause as Error).message}`, { cause });
}

/** The IP address to listen on. */
export async function checkHost({ host, tls, allowPlainWs }: ExecutorOptions): Promise<string> {
  if (host === '') throw invalid('The host must be a name or an address.');
  const { address } = await lookup(host).catch((cause: unknown) => {
    throw invalid(`Cannot find the host ${host}`, cause);
  });
  if (isLoopback(address) || tls !== undefined || allowPlainWs) return address;
  throw invalid(
    `Listening on ${host} without TLS would send code and data in the clear. ` +
      'Give --tls-cert and --tls-key, or --allow-plain-ws if you trust the network.',
  );
}

export function serverFor({ tls }: ExecutorOptions): Server {
  if (tls === undefined) return createServer();
  try {
    return createTlsServer({ cert: readFileSync(tls.cert), key: readFileSync(tls.key) });
  } catch (cause) {
    throw invalid(`Cannot use the certificate ${tls.cert} with the key ${tls.key}`, cause);
  }
}
