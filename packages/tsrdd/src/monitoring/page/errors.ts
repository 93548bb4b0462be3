import { TsrddError } from '@tsrdd/api';
import { describe } from '@tsrdd/api/internal';
import { shortenPaths } from '../format.js';
import { html, type Markup } from './html.js';

const MOST_FRAMES = 6;
const MOST_CAUSES = 5;
const LONGEST_MESSAGE = 4000;
const OWN_FRAME = /[( ](?:tsrdd:|node:|<anonymous>\)$)/;

function framesOf({ stack }: Error): string[] {
  const frames = String(stack).match(/^ +at .*$/gm) ?? [];
  return frames
    .filter((frame) => !OWN_FRAME.test(frame))
    .map((frame) => `  ${frame.trim().replace('file://', '')}`);
}

/** tsrdd's own messages respect `showRecords`. Any other may quote a record. */
function messageOf(thrown: unknown, showsRecords: boolean): string {
  if (thrown instanceof TsrddError) return `${thrown.code}: ${thrown.message}`;
  if (thrown instanceof Error) return showsRecords ? `${thrown.name}: ${thrown.message}` : thrown.name;
  return showsRecords ? describe(thrown) : `a hidden ${typeof thrown}`;
}

/** The message with its record, the lines that threw, and the chain of causes. */
export function errorDetails(error: unknown, showsRecords: boolean): Markup {
  const lines: string[] = [];
  const shownFrames = new Set<string>();
  for (let thrown = error, depth = 0; depth <= MOST_CAUSES; depth++) {
    const message = messageOf(thrown, showsRecords);
    lines.push((depth > 0 ? 'caused by ' : '') + message.slice(0, LONGEST_MESSAGE));
    if (!(thrown instanceof Error)) break;
    const frames = framesOf(thrown).filter((frame) => !shownFrames.has(frame) && shownFrames.add(frame));
    lines.push(...frames.slice(0, MOST_FRAMES));
    if (thrown.cause === undefined) break;
    thrown = thrown.cause;
  }
  return html`<pre>${shortenPaths(lines.join('\n'))}</pre>`;
}
