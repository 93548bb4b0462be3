import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { readFileSync } from 'node:fs';

// Three messages of fixed layout, so nothing is parsed before the other side has proved the key:
//   greeting (executor)  version, nonce
//   hello    (caller)    version, role, driver id, nonce, proof
//   answer   (executor)  proof
// A proof is an HMAC of both nonces and all else that was said. The executor proves last, so that a
// stranger who dials it gets nothing to guess the token against.

const PROTOCOL = 3;
const { version: RELEASE } = JSON.parse(
  readFileSync(new URL('../../package.json', import.meta.url), 'utf8'),
) as { version: string };

/** Includes the release, since tasks and blocks are in the engine's private formats. */
export const VERSION = `${PROTOCOL}/${RELEASE}`;

const MAGIC = 'tsrdd ';
const VERSION_SIZE = 64;
const DRIVER_ID_SIZE = 16;
const NONCE_SIZE = 32;
const PROOF_SIZE = 32;
const HELLO_SIZE = VERSION_SIZE + 1 + DRIVER_ID_SIZE + NONCE_SIZE + PROOF_SIZE;
const ROLES = ['driver', 'peer'] as const;

/** Who is calling: a driver, or another executor's session of that driver. */
export interface Caller {
  readonly role: (typeof ROLES)[number];
  /** In hexadecimal. */
  readonly driver: string;
}

/** What a driver's sessions prove to each other. They run users' code, so they never hold the token. */
export function sessionKey(token: string, driver: string): string {
  return createHmac('sha256', token).update(`session ${driver}`).digest('hex');
}

function versionField(): Buffer {
  return Buffer.from((MAGIC + VERSION).padEnd(VERSION_SIZE), 'latin1');
}

/** The version in a greeting or a hello. Undefined if it is neither. */
export function versionOf(message: Buffer): string | undefined {
  const field = message.toString('latin1', 0, VERSION_SIZE).trimEnd();
  return /^tsrdd [\w./+-]+$/.test(field) ? field.slice(MAGIC.length) : undefined;
}

function prove(prover: 'caller' | 'executor', key: string, greeting: Buffer, claim: Buffer): Buffer {
  return createHmac('sha256', key).update(prover).update(greeting).update(claim).digest();
}

export function makeGreeting(): Buffer {
  return Buffer.concat([versionField(), randomBytes(NONCE_SIZE)]);
}

export function makeHello(greeting: Buffer, { role, driver }: Caller, key: string): Buffer {
  const claim = Buffer.concat([
    versionField(),
    Buffer.of(ROLES.indexOf(role)),
    Buffer.from(driver, 'hex'),
    randomBytes(NONCE_SIZE),
  ]);
  return Buffer.concat([claim, prove('caller', key, greeting, claim)]);
}

/** Who a hello claims to be from. Undefined if it is malformed. */
export function callerOf(hello: Buffer): Caller | undefined {
  const role = ROLES.at(hello[VERSION_SIZE]);
  if (hello.length !== HELLO_SIZE || role === undefined) return undefined;
  return { role, driver: hello.toString('hex', VERSION_SIZE + 1, VERSION_SIZE + 1 + DRIVER_ID_SIZE) };
}

export function isHelloProved(greeting: Buffer, hello: Buffer, key: string): boolean {
  return equal(hello.subarray(-PROOF_SIZE), prove('caller', key, greeting, hello.subarray(0, -PROOF_SIZE)));
}

export function makeAnswer(greeting: Buffer, hello: Buffer, key: string): Buffer {
  return prove('executor', key, greeting, hello);
}

export function isAnswerProved(greeting: Buffer, hello: Buffer, answer: Buffer, key: string): boolean {
  return equal(answer, makeAnswer(greeting, hello, key));
}

function equal(a: Buffer, b: Buffer): boolean {
  return a.length === b.length && timingSafeEqual(a, b);
}
