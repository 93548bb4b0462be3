import { parse, printParseErrorCode, type ParseError } from 'jsonc-parser';

/** Windows PowerShell saves text as UTF-16. `TextDecoder` drops the byte order mark. */
function decode(bytes: Uint8Array): string {
  const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
  return new TextDecoder(encoding, { fatal: true }).decode(bytes);
}

/**
 * Reads JSON that may have comments and trailing commas, as tsconfig.json may. An error gives the line and
 * column, and unlike those of `JSON.parse` never quotes the text, which may hold a secret.
 */
export function parseConfigJson(bytes: Uint8Array): unknown {
  const text = decode(bytes);
  const errors: ParseError[] = [];
  const content: unknown = parse(text, errors, { allowTrailingComma: true });
  if (errors.length === 0) return content;
  const [{ error, offset }] = errors;
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  const problem = printParseErrorCode(error).replace(/\B(?=[A-Z])/g, ' ');
  throw new SyntaxError(
    `${problem.toLowerCase()} at line ${lines.length}, column ${lines[lines.length - 1].length + 1}.`,
  );
}
