import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createContext, type Context, type ContextOptions } from 'tsrdd';
import { project } from './helpers.js';

/** What a reader sees of some HTML, on one line. */
export function textOf(html: string) {
  return html
    .replace(/<(style|title)>[^]*?<\/\1>/g, '')
    .replace(/(<[^>]*>|\s)+/g, ' ')
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
}

/** The report of `program`, and its advice by kind. */
export async function reportOf(program: (sc: Context) => Promise<unknown>, options: ContextOptions = {}) {
  const report = join(project(), 'run.html');
  const sc = await createContext({ backend: 'sync', parallelism: 4, report, ...options });
  await program(sc).finally(() => sc.stop());
  const page = readFileSync(report, 'utf8');
  const cards = [...page.matchAll(/class="card advice ([\w-]+)">([^]*?)<\/section>/g)];
  const advice = Object.fromEntries(cards.map(([, kind, html]) => [kind, textOf(html).trim()]));
  return { page, text: textOf(page), advice };
}
