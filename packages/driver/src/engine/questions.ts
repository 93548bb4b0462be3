import { TsrddError } from '@tsrdd/api';
import { unlimited } from '@tsrdd/records';
import { toFailure, type Answer, type Question } from '@tsrdd/stage';
import type { Engine } from './engine.js';

/** `BackendContext.answer`. A failure is an answer too, and fails the task that asked. */
export async function answer(engine: Engine, question: Uint8Array, asker: AbortSignal): Promise<Uint8Array> {
  try {
    const value = await engine.coordinator.answer(engine.decode<Question>(question), asker);
    return engine.encode([undefined, value] satisfies Answer);
  } catch (cause) {
    const error =
      cause instanceof TsrddError ? cause : new TsrddError('INTERNAL_ERROR', String(cause), { cause });
    return engine.encode([toFailure(error, unlimited(engine.shipper.classes))] satisfies Answer);
  }
}
