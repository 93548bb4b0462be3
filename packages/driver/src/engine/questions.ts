import { TsrddError } from '@tsrdd/api';
import { unlimited } from '@tsrdd/records';
import { decodeMessage, encodeMessage, toFailure, type Answer, type Question } from '@tsrdd/stage';
import type { Engine } from './engine.js';

/** `BackendContext.answer`. A failure is an answer too, and fails the task that asked. */
export async function answer(engine: Engine, question: Uint8Array, asker: AbortSignal): Promise<Uint8Array> {
  const codec = unlimited(engine.shipper.classes);
  try {
    const value = await engine.coordinator.answer(decodeMessage<Question>(question, codec.classes), asker);
    return encodeMessage([undefined, value] satisfies Answer, codec);
  } catch (cause) {
    const error =
      cause instanceof TsrddError ? cause : new TsrddError('INTERNAL_ERROR', String(cause), { cause });
    return encodeMessage([toFailure(error, codec)] satisfies Answer, codec);
  }
}
