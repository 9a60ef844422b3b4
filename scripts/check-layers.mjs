// Fails when an import in `src` points up the list of layers. Biome looks for import cycles.
// Usage: node scripts/check-layers.mjs [folder]
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A folder may import those in later rows. Folders in one row may not import each other. */
const LAYERS = [
  ['cli', 'index.ts'],
  ['commands'],
  ['hooks'],
  ['attempt'],
  ['report'],
  ['sources', 'isomorphic'],
  ['audit'],
  ['plan'],
  ['project', 'engine'],
  ['system'],
];

/** The engine runs without git or a repository, so it may not import these parts of `system`. */
const NOT_FOR_THE_ENGINE = /^system\/(files|git|packages|process)\//;

const folderOf = (file) => file.split('/')[0];
const layerOf = (file) => LAYERS.findIndex((folders) => folders.includes(folderOf(file)));

function listImports(file, text) {
  const matches = text.matchAll(/(?:from |import |import\()'(\.[^']+)\.js'/g);
  return Array.from(matches, ([, path]) => `${posix.join(posix.dirname(file), path)}.ts`);
}

function isAllowed(file, imported) {
  if (folderOf(file) === 'engine' && NOT_FOR_THE_ENGINE.test(imported)) return false;
  return folderOf(file) === folderOf(imported) || layerOf(imported) > layerOf(file);
}

const source = process.argv[2] ?? fileURLToPath(new URL('../src', import.meta.url));
const files = readdirSync(source, { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.replaceAll('\\', '/'));

const faults = files.flatMap((file) => {
  if (layerOf(file) === -1) return [`${file} is in no layer.`];
  return listImports(file, readFileSync(join(source, file), 'utf8'))
    .filter((imported) => !isAllowed(file, imported))
    .map((imported) => `${file} may not import ${imported}.`);
});

if (faults.length > 0) {
  console.error(`${faults.join('\n')}\nThe layers are listed in scripts/check-layers.mjs.`);
  process.exitCode = 1;
}
