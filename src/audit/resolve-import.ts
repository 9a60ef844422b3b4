import { posix } from 'node:path';
import { isRecord } from '../system/text/is-record.js';
import { listParents } from '../system/text/path-bytes.js';
import { Packages } from './imports/packages.js';
import { listStrings, matchPattern, readConfig } from './imports/read-config.js';
import type { Snapshot } from './types.js';

export type ImportTarget =
  | { kind: 'file'; path: string }
  /** The project's own, and no tracked file is at any of the `stems`. One may still be generated or ignored. */
  | { kind: 'missing'; stems: string[] }
  /** A package, a built-in module, or an alias that only a bundler knows. `installed` says that it is a dependency. */
  | { kind: 'package'; name: string; installed: boolean };

/** Resolves `specifier` as the file `importer` wrote it. */
export type ImportResolver = (importer: string, specifier: string) => Promise<ImportTarget>;

/** What a tsconfig says about imports, with its folders given from the top of the project. */
interface Aliases {
  baseUrl?: string;
  paths?: { folder: string; patterns: Record<string, unknown> };
}

const EXTENSIONS = ['.ts', '.tsx', '.d.ts', '.js', '.jsx', '.mjs', '.cjs', '.mts', '.cts', '.json', '.vue', '.svelte'];
/** TypeScript imports name the file that will be emitted. */
const SOURCES: Record<string, string[]> = {
  '.js': ['.ts', '.tsx', '.d.ts', '.jsx'],
  '.jsx': ['.tsx'],
  '.mjs': ['.mts', '.d.mts'],
  '.cjs': ['.cts', '.d.cts'],
};
const CONFIG_NAMES = ['tsconfig.json', 'jsconfig.json'];
const MOST_CONFIGS = 32;

/** JavaScript and TypeScript imports, within one snapshot. Each configuration file is read once. */
export function createImportResolver(snapshot: Snapshot): ImportResolver {
  let opening: Promise<{ files: Set<string>; folders: Set<string>; packages: Packages }> | undefined;
  const configs = new Map<string, Promise<Aliases[]>>();

  return async (importer, written) => {
    opening ??= snapshot.list().then((paths) => {
      const files = new Set(paths);
      return { files, folders: new Set(paths.flatMap(listParents)), packages: new Packages(snapshot, files) };
    });
    const { files, folders, packages } = await opening;
    const locate = (stems: string[]): ImportTarget => {
      const path = stems.map((stem) => findFile(files, stem)).find(Boolean);
      return path ? { kind: 'file', path } : { kind: 'missing', stems };
    };
    // Bundlers take `./logo.svg?raw`.
    const specifier = written.replace(/(?<=.)\?.*$/s, '');
    if (/^\.\.?(\/|$)/.test(specifier)) return locate([posix.join(posix.dirname(importer), specifier)]);

    const config = ['.', ...listParents(importer)]
      .reverse()
      .flatMap((folder) => CONFIG_NAMES.map((name) => posix.join(folder, name)))
      .find((path) => files.has(path));
    if (config && !configs.has(config)) configs.set(config, readProjects(snapshot, config));
    let missing: ImportTarget | undefined;
    for (const aliases of (await configs.get(config ?? '')) ?? []) {
      const { stems, claimed } = expandAliases(aliases, specifier);
      const target = locate(stems);
      if (target.kind === 'file') return target;
      if (claimed) missing ??= target;
    }

    const name = specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
    const route = await (specifier.startsWith('#')
      ? packages.routeSubpathImport(importer, specifier)
      : packages.routePackage(importer, name, specifier));
    if (route) {
      const target = locate(route.stems);
      // A package that points into a folder without tracked files, such as `dist`, is built first and cannot be judged.
      const isBuilt = route.stems.some((stem) => {
        const [top = '', ...rest] = posix.relative(route.folder, stem).split('/');
        return rest.length > 0 && !folders.has(posix.join(route.folder, top));
      });
      if (target.kind === 'file' || !isBuilt) return target;
    }
    return missing ?? { kind: 'package', name, installed: await packages.isInstalled(importer, name) };
  };
}

function findFile(files: Set<string>, stem: string): string | undefined {
  const extension = posix.extname(stem);
  return [
    stem,
    ...(SOURCES[extension] ?? []).map((source) => stem.slice(0, -extension.length) + source),
    ...EXTENSIONS.map((added) => stem + added),
    ...EXTENSIONS.map((added) => posix.join(stem, `index${added}`)),
  ].find((path) => files.has(path));
}

function expandAliases({ baseUrl, paths }: Aliases, specifier: string): { stems: string[]; claimed: boolean } {
  const best = matchPattern(paths?.patterns ?? {}, specifier);
  const stems = listStrings(best?.targets).map((target) =>
    posix.join(baseUrl ?? paths?.folder ?? '.', target.replaceAll('\\', '/').split('*').join(best?.star)),
  );
  // `"*": [...]` and aliases into node_modules catch packages too.
  const claimed = Boolean(best?.rank) && stems.length > 0 && !stems.some((stem) => stem.includes('node_modules/'));
  return { stems: baseUrl === undefined ? stems : [...stems, posix.join(baseUrl, specifier)], claimed };
}

/** A configuration and those it refers to: Vite's templates keep their aliases in `tsconfig.app.json`. */
async function readProjects(snapshot: Snapshot, path: string): Promise<Aliases[]> {
  const references = [(await readConfig(snapshot, path))?.references].flat().filter(isRecord);
  const others = listStrings(references.map((reference) => reference.path))
    .map((other) => posix.join(posix.dirname(path), other))
    .filter((other) => other.endsWith('.json') && posix.dirname(other) === posix.dirname(path));
  return Promise.all([path, ...others.slice(0, MOST_CONFIGS)].map((one) => readAliases(snapshot, one, new Set())));
}

async function readAliases(snapshot: Snapshot, path: string, seen: Set<string>): Promise<Aliases> {
  if (seen.has(path) || seen.size >= MOST_CONFIGS) return {};
  seen.add(path);
  const config = await readConfig(snapshot, path);
  if (!config) return path.endsWith('.json') ? {} : readAliases(snapshot, `${path}.json`, seen);
  const folder = posix.dirname(path);
  const locate = (relative: string): string => posix.join(folder, relative.replaceAll('\\', '/'));
  const aliases: Aliases = {};
  // A configuration from a package is not in the snapshot.
  for (const parent of listStrings(config.extends).filter((name) => name.startsWith('.')))
    Object.assign(aliases, await readAliases(snapshot, locate(parent), seen));
  const { baseUrl, paths } = isRecord(config.compilerOptions)
    ? config.compilerOptions
    : ({} as Record<string, unknown>);
  if (typeof baseUrl === 'string') aliases.baseUrl = locate(baseUrl);
  if (isRecord(paths)) aliases.paths = { folder, patterns: paths };
  return aliases;
}
