// Checks that imports point one way, that each is a declared dependency, and that the api imports nothing.
// Usage: node scripts/check-imports.mjs [repository]
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { parseSync, Visitor } from 'oxc-parser';
import { filesUnder, packages, ROOT } from './workspace.mjs';

/** A package may import those of earlier layers. */
const LAYERS = [
  /^@tsrdd\/api$/,
  /^@tsrdd\/(io|closure)$/,
  /^@tsrdd\/engine$/,
  /^@tsrdd\/backend-/,
  /^tsrdd$/,
];
const API = '@tsrdd/api';
const CONFORMANCE = '@tsrdd/conformance';

function mayImport(importer, imported) {
  if (importer === CONFORMANCE) return imported === API;
  if (imported === CONFORMANCE) return importer === 'tsrdd';
  const [from, to] = [importer, imported].map((name) => LAYERS.findIndex((layer) => layer.test(name)));
  return to >= 0 && to < from;
}

function specifiersIn(file) {
  const specifiers = [];
  const add = ({ source }) => typeof source?.value === 'string' && specifiers.push(source.value);
  new Visitor({
    ImportDeclaration: add,
    ImportExpression: add,
    ExportAllDeclaration: add,
    ExportNamedDeclaration: add,
    TSImportType: add,
  }).visit(parseSync(file, readFileSync(file, 'utf8')).program);
  return specifiers;
}

function faultOf(specifier, file, { folder, manifest }) {
  if (specifier.startsWith('.'))
    return resolve(dirname(file), specifier).startsWith(folder + sep) ? undefined : 'it leaves the package';
  if (manifest.name === API) return 'the api imports nothing';
  if (isBuiltin(specifier)) return undefined;
  const [name] = /^(@[^/]+\/)?[^/]+/.exec(specifier);
  if (/^(@tsrdd\/|tsrdd$)/.test(name) && !mayImport(manifest.name, name)) return 'it points the wrong way';
  const declared = {
    ...manifest.dependencies,
    ...manifest.optionalDependencies,
    ...manifest.peerDependencies,
  };
  return name in declared ? undefined : `${name} is not a dependency of ${manifest.name}`;
}

const root = resolve(process.argv[2] ?? ROOT);
for (const owner of packages(root)) {
  for (const file of filesUnder(join(owner.folder, 'src'), '.ts')) {
    for (const specifier of specifiersIn(file)) {
      const fault = faultOf(specifier, file, owner);
      if (fault === undefined) continue;
      console.error(`${relative(root, file)} cannot import '${specifier}': ${fault}.`);
      process.exitCode = 1;
    }
  }
}
