import type { Manager } from './lockfiles.js';

type Entry = [name: string, version: string];

// Lockfiles are written by programs, so a pattern for the name and version does in place of a parser.
const TOML_PACKAGE = /^name = "(.+)"\r?\nversion = "(.+)"/gm;
const PATTERNS = {
  pnpm: /^ {2}['"]?\/?((?:@[^\s/@]+\/)?[^\s/@'":]+)[@/](\d[^\s(_'":]*)/gm,
  yarn: /^"?(@?[^\s@"]+)@.*\r?\n {2}version:? "?([^\s"]+)/gm,
  bun: /^ {4}"[^"\n]+": \["(@?[^@"\n]+)@([^"\n]+)"/gm,
  cargo: TOML_PACKAGE,
  uv: TOML_PACKAGE,
  poetry: TOML_PACKAGE,
  bundler: /^ {4}(\S+) \((.+)\)/gm,
};

/** The versions that a lockfile pins, by package. Best effort: a broken lockfile pins nothing. */
export function readLockedVersions(manager: Manager, text: string): Map<string, Set<string>> {
  const versions = new Map<string, Set<string>>();
  try {
    for (const [name, version] of listEntries(manager, text)) {
      versions.set(name, (versions.get(name) ?? new Set<string>()).add(version));
    }
  } catch {
    versions.clear();
  }
  return versions;
}

function listEntries(manager: Manager, text: string): Entry[] {
  if (manager === 'npm') return listNpmEntries(JSON.parse(text));
  if (manager === 'composer') {
    const lock = JSON.parse(text);
    return [...lock.packages, ...(lock['packages-dev'] ?? [])].map(({ name, version }) => [String(name), version]);
  }
  return [...text.matchAll(PATTERNS[manager])].map(([, name = '', version = '']) => [name, version]);
}

interface NpmNode {
  version?: string;
  packages?: Record<string, NpmNode>;
  /** The nested tree of lockfile version 1. */
  dependencies?: Record<string, NpmNode>;
}

function listNpmEntries({ packages, dependencies = {} }: NpmNode): Entry[] {
  if (!packages) {
    return Object.entries(dependencies).flatMap(([name, node]): Entry[] => [
      [name, node.version ?? ''],
      ...listNpmEntries(node),
    ]);
  }
  return Object.entries(packages)
    .filter(([path]) => path.includes('node_modules/'))
    .map(([path, node]) => [path.split('node_modules/').at(-1) ?? '', node.version ?? '']);
}
