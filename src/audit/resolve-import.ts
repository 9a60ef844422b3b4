import { posix } from 'node:path';
import { parse } from 'jsonc-parser';
import { decodeText } from '../system/text/decode.js';
import { isRecord } from '../system/text/is-record.js';
import { listParents } from '../system/text/path-bytes.js';
import type { Snapshot } from './types.js';

export type ImportTarget =
  | { kind: 'file'; path: string }
  /** Relative, or under an alias, and no tracked file answers. It may still be generated or ignored. */
  | { kind: 'missing' }
  /** Not the project's own: a package, a built-in module, or an alias that only a bundler knows. */
  | { kind: 'package'; name: string };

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
  let listing: Promise<Set<string>> | undefined;
  const configs = new Map<string, Promise<Aliases[]>>();

  return async (importer, written) => {
    listing ??= snapshot.list().then((paths) => new Set(paths));
    const files = await listing;
    // Bundlers take `./logo.svg?raw`.
    const specifier = written.replace(/(?<=.)\?.*$/s, '');
    if (/^\.\.?(\/|$)/.test(specifier)) {
      const path = findFile(files, posix.join(posix.dirname(importer), specifier));
      return path ? { kind: 'file', path } : { kind: 'missing' };
    }
    const config = ['.', ...listParents(importer)]
      .reverse()
      .flatMap((folder) => CONFIG_NAMES.map((name) => posix.join(folder, name)))
      .find((path) => files.has(path));
    if (config && !configs.has(config)) configs.set(config, readProjects(snapshot, config));
    let aliased = false;
    for (const aliases of (await configs.get(config ?? '')) ?? []) {
      const { stems, claimed } = expandAliases(aliases, specifier);
      const path = stems.map((stem) => findFile(files, stem)).find(Boolean);
      if (path) return { kind: 'file', path };
      aliased ||= claimed;
    }
    const name = specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
    return aliased ? { kind: 'missing' } : { kind: 'package', name };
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

/** As in TypeScript, an exact pattern wins, and then the longest prefix. */
function expandAliases({ baseUrl, paths }: Aliases, specifier: string): { stems: string[]; claimed: boolean } {
  const matches = Object.entries(paths?.patterns ?? {}).flatMap(([pattern, targets]) => {
    const [prefix = '', suffix] = pattern.split('*');
    if (suffix === undefined) return pattern === specifier ? [{ rank: Infinity, star: '', targets }] : [];
    const rest = specifier.slice(prefix.length);
    const fits = specifier.startsWith(prefix) && rest.endsWith(suffix);
    return fits ? [{ rank: prefix.length, star: rest.slice(0, rest.length - suffix.length), targets }] : [];
  });
  const best = matches.sort((a, b) => b.rank - a.rank)[0];
  const stems = listStrings(best?.targets).map((target) =>
    posix.join(baseUrl ?? paths?.folder ?? '.', target.replaceAll('\\', '/').split('*').join(best?.star)),
  );
  // `"*": [...]` and aliases into node_modules catch packages too.
  const claimed = Boolean(best?.rank) && stems.length > 0 && !stems.some((stem) => stem.includes('node_modules/'));
  return { stems: baseUrl === undefined ? stems : [...stems, posix.join(baseUrl, specifier)], claimed };
}

function listStrings(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === 'string');
}

async function readConfig(snapshot: Snapshot, path: string): Promise<Record<string, unknown> | undefined> {
  const content = path.startsWith('../') ? undefined : await snapshot.read(path);
  if (!content) return undefined;
  try {
    const data: unknown = parse(decodeText(content)?.text ?? '', [], { allowTrailingComma: true });
    return isRecord(data) ? data : {};
  } catch {
    // Nested deeper than the stack allows.
    return {};
  }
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
