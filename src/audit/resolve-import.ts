import { posix } from 'node:path';
import { isRecord } from '../system/text/is-record.js';
import { listParents } from '../system/text/path-bytes.js';
import { Packages, type Route } from './imports/packages.js';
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

/** A snapshot's files, and what its packages and configuration files say about imports. */
interface Layout {
  snapshot: Snapshot;
  files: Set<string>;
  packages: Packages;
  configs: Map<string, Promise<Aliases[]>>;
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
  let opening: Promise<Layout> | undefined;
  const scopes = new Map<string, string>();
  const targets = new Map<string, Promise<ImportTarget>>();

  return async (importer, written) => {
    opening ??= readLayout(snapshot);
    const layout = await opening;
    // Bundlers take `./logo.svg?raw`.
    const specifier = written.replace(/(?<=.)\?.*$/s, '');
    const folder = posix.dirname(importer);
    if (/^\.\.?(\/|$)/.test(specifier)) return locate(layout, [posix.join(folder, specifier)]);

    // Hundreds of files import the same few names. Within one package and configuration, a name has one meaning.
    if (!scopes.has(folder)) scopes.set(folder, findNearest(layout, importer, ['package.json', ...CONFIG_NAMES]) ?? '');
    const key = `${scopes.get(folder)}\0${specifier}`;
    const target = targets.get(key) ?? resolveName(layout, importer, specifier);
    targets.set(key, target);
    return target;
  };
}

async function readLayout(snapshot: Snapshot): Promise<Layout> {
  const files = new Set(await snapshot.list());
  return { snapshot, files, packages: new Packages(snapshot, files), configs: new Map() };
}

/** The closest file above `importer` that has one of these names. */
function findNearest({ files }: Layout, importer: string, names: string[]): string | undefined {
  return ['', ...listParents(importer).map((folder) => `${folder}/`)]
    .reverse()
    .flatMap((folder) => names.map((name) => folder + name))
    .find((path) => files.has(path));
}

/** For a specifier that is not a relative path: an alias, a `#name`, or a package. */
async function resolveName(layout: Layout, importer: string, specifier: string): Promise<ImportTarget> {
  const { snapshot, configs, packages } = layout;
  const config = findNearest(layout, importer, CONFIG_NAMES);
  if (config && !configs.has(config)) configs.set(config, readProjects(snapshot, config));
  let missing: ImportTarget | undefined;
  for (const aliases of (await configs.get(config ?? '')) ?? []) {
    const { stems, claimed } = expandAliases(aliases, specifier);
    const target = locate(layout, stems);
    if (target.kind === 'file') return target;
    if (claimed) missing ??= target;
  }

  const name = specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
  const route = await (specifier.startsWith('#')
    ? packages.routeSubpathImport(importer, specifier)
    : packages.routePackage(importer, name, specifier));
  if (route) {
    const target = locate(layout, route.stems);
    if (target.kind === 'file' || !isBuilt(layout, route)) return target;
  }
  return missing ?? { kind: 'package', name, installed: await packages.isInstalled(importer, name) };
}

/** A package that points into a folder without tracked files, such as `dist`, is built first and cannot be checked. */
function isBuilt({ files }: Layout, route: Route): boolean {
  return route.stems.some((stem) => {
    const [top = '', ...rest] = posix.relative(route.folder, stem).split('/');
    const folder = `${posix.join(route.folder, top)}/`;
    return rest.length > 0 && ![...files].some((path) => path.startsWith(folder));
  });
}

function locate({ files }: Layout, stems: string[]): ImportTarget {
  const path = stems.map((stem) => findFile(files, stem)).find(Boolean);
  return path ? { kind: 'file', path } : { kind: 'missing', stems };
}

function findFile(files: Set<string>, stem: string): string | undefined {
  const extension = posix.extname(stem);
  const index = posix.join(stem, 'index');
  return [
    stem,
    ...(SOURCES[extension] ?? []).map((source) => stem.slice(0, -extension.length) + source),
    ...EXTENSIONS.map((added) => stem + added),
    ...EXTENSIONS.map((added) => index + added),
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
