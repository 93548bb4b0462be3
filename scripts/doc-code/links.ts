import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

const CODE_BLOCK = /^( *)(`{3,}).*\n[^]*?^\1\2 *$/gm;
const CODE_SPAN = /(`+).*?\1/g;

function proseOf(page: string): string {
  return readFileSync(page, 'utf8').replace(CODE_BLOCK, '');
}

/** As GitHub names them: `## The rule` is `the-rule`, and a second heading like it is `the-rule-1`. */
function anchorsOf(page: string): Set<string> {
  const anchors = new Set<string>();
  for (const [, heading] of proseOf(page).matchAll(/^#+ (.*)/gm)) {
    const name = heading
      .toLowerCase()
      .replace(/\]\(.*?\)|[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-');
    let anchor = name;
    for (let copy = 1; anchors.has(anchor); copy++) anchor = `${name}-${copy}`;
    anchors.add(anchor);
  }
  return anchors;
}

/** The relative links of Markdown pages that lead to no file, or to no heading in it. */
export function brokenLinks(pages: readonly string[]): { page: string; link: string }[] {
  const anchors = new Map<string, Set<string>>();
  const resolves = (page: string, link: string): boolean => {
    const [path, anchor] = link.split('#').map(decodeURIComponent);
    const target = path === '' ? page : resolve(dirname(page), path);
    if (!existsSync(target)) return false;
    if (!anchor || !target.endsWith('.md')) return true;
    if (!anchors.has(target)) anchors.set(target, anchorsOf(target));
    return anchors.get(target)!.has(anchor);
  };
  return pages.flatMap((page) =>
    [
      ...proseOf(page)
        .replace(CODE_SPAN, '')
        .matchAll(/\]\(([^)\s]+)/g),
    ]
      .map(([, link]) => ({ page, link }))
      .filter(({ link }) => !/^[a-z]+:/.test(link) && !resolves(page, link)),
  );
}
