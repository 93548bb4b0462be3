import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { run } from '@tsrdd/interop';
import { expect, onTestFinished, test } from 'vitest';
import { packages, ROOT } from '../workspace.mjs';

test('a changeset for one package gives them all the same new version', async () => {
  const clone = mkdtempSync(join(tmpdir(), 'tsrdd-versions-'));
  onTestFinished(() => rmSync(clone, { recursive: true }));
  await run('git', ['clone', '--quiet', ROOT, clone]);
  cpSync(join(ROOT, '.changeset'), join(clone, '.changeset'), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(clone, 'node_modules'));
  writeFileSync(join(clone, '.changeset/change.md'), '---\n"@tsrdd/io": minor\n---\n\nA change.\n');
  await run(join(ROOT, 'node_modules/.bin/changeset'), ['version'], { cwd: clone });

  const versions = packages().map(
    ({ folder }) =>
      JSON.parse(readFileSync(join(clone, 'packages', basename(folder), 'package.json'), 'utf8')).version,
  );
  expect(new Set(versions).size).toBe(1);
  expect(versions[0]).not.toBe(packages()[0].manifest.version);
});
