import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { brokenLinks } from '../doc-code/links.js';
import { filesUnder, packages, ROOT } from '../workspace.mjs';

test('every relative link of the manual and the READMEs leads to a file, and to a heading in it', () => {
  const folders = [
    ROOT,
    join(ROOT, 'examples'),
    join(ROOT, 'interop'),
    ...packages().map(({ folder }) => folder),
  ];
  const readmes = folders.map((folder) => join(folder, 'README.md')).filter(existsSync);
  expect(brokenLinks([...readmes, ...filesUnder(join(ROOT, 'docs'), '.md')])).toEqual([]);
});

test('the check finds missing files and headings, and takes no code for a link or a heading', () => {
  const folder = mkdtempSync(join(tmpdir(), 'tsrdd-links-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const good = ['#top', 'b.md', 'b.md#scrange-again', 'b.md#scrange-again-1', '.', 'https://example.com/#x'];
  const bad = ['#bottom', 'c.md', 'b.md#top', 'b.md#scrange-again-2', 'b.md#comment'];
  const links = [...good, ...bad].map((link) => `[\`text\`](${link})`).join(' ');
  writeFileSync(join(folder, 'a.md'), `# Top\n${links} \`calls[0](x)\`\n`);
  writeFileSync(join(folder, 'b.md'), `${'## `sc.range`, again\n'.repeat(2)}\`\`\`sh\n# comment\n\`\`\`\n`);
  expect(brokenLinks([join(folder, 'a.md')]).map(({ link }) => link)).toEqual(bad);
});
