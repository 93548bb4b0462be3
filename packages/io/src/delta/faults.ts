import { TsrddError } from '@tsrdd/api';

export function damagedTable(root: string, problem: string): TsrddError {
  return new TsrddError('MALFORMED_INPUT', `The Delta table ${root} is damaged: ${problem}.`);
}

export function unsupported(root: string, feature: string, advice = ''): TsrddError {
  const message = `The Delta table ${root} uses ${feature}, which tsrdd cannot read. ${advice}`;
  return new TsrddError('MALFORMED_INPUT', message.trim());
}
