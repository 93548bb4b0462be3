// Checks that imports point one way, between packages and between the folders of each, that each is a declared
// dependency, and that the api imports nothing.
// Usage: node scripts/check-imports.mjs [repository]
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { parseSync, Visitor } from 'oxc-parser';
import { filesUnder, packages, ROOT } from './workspace.mjs';

/** A package may import those of earlier layers. */
const LAYERS = [
  /^@tsrdd\/api$/,
  /^@tsrdd\/records$/,
  /^@tsrdd\/kernels$/,
  /^@tsrdd\/(io|closure)$/,
  /^@tsrdd\/(compiler|postgres)$/,
  /^@tsrdd\/stage$/,
  /^@tsrdd\/(driver|worker)$/,
  /^@tsrdd\/backend-kit$/,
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

/** A file's folder, or the file itself at the top of `src`, where entry points stand beside the most basic modules. */
function unitOf(file, src) {
  const folder = relative(src, dirname(file));
  return folder === '' ? basename(file).replace(/\.c?[jt]s$/, '') : `${folder}/`;
}

/** The shortest chain of imports between two units, if there is one. */
function chain(imports, from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [unit, path] of chains)
    for (const { target } of imports.filter(({ source }) => source === unit))
      if (!chains.has(target)) chains.set(target, [...path, target]);
  return chains.get(to);
}

function complain(file, specifier, fault) {
  console.error(`${relative(root, file)} cannot import '${specifier}': ${fault}.`);
  process.exitCode = 1;
}

const root = resolve(process.argv[2] ?? ROOT);
for (const owner of packages(root)) {
  const src = join(owner.folder, 'src');
  const imports = [];
  for (const file of filesUnder(src, '.ts')) {
    for (const specifier of specifiersIn(file)) {
      const fault = faultOf(specifier, file, owner);
      if (fault !== undefined) complain(file, specifier, fault);
      else if (specifier.startsWith('.')) {
        const [source, target] = [file, resolve(dirname(file), specifier)].map((end) => unitOf(end, src));
        if (source !== target) imports.push({ file, specifier, source, target });
      }
    }
  }
  for (const { file, specifier, source, target } of imports) {
    const back = chain(imports, target, source);
    if (back !== undefined) complain(file, specifier, `it closes the cycle ${[source, ...back].join(' > ')}`);
  }
}
