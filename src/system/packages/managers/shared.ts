import type { Ecosystem, InstallLayout, Pin, UpdateAdvice } from './types.js';

export const JAVASCRIPT: Ecosystem = {
  dependencyFile: 'package.json',
  inputs: /^(package\.(json5?|yaml)|pnpm-workspace\.yaml|\.pnpmfile\.[cm]js|\.yarnrc\.yml)$/,
  checksummedFiles: /\.(patch|tgz|tar\.gz)$/,
};

/** The hidden names in `node_modules` that are part of an install. Others are caches or generated code. */
const INSTALLED_HIDDEN = /^\.(bin|bun|pnpm|store|modules\.yaml|package-lock\.json|yarn-integrity|yarn-state\.yml)$/;
/** Directly in the project's `node_modules`, or a package's. One deeper inside a package was published with it. */
const BESIDE_PACKAGES = /^((\.pnpm\/[^/]+|(.*\/node_modules\/)?(@[^/]+\/)?[^/]+)\/node_modules\/)?[^/]+$/;

export const NODE_MODULES: InstallLayout = {
  folder: 'node_modules',
  isForeign: (path, name) =>
    // node-gyp leaves a link to Python behind, in a folder that only the build needed.
    name === 'node_gyp_bins' || (name.startsWith('.') && !INSTALLED_HIDDEN.test(name) && BESIDE_PACKAGES.test(path)),
  changesFreely: /(^|\/)(node_modules$|\.bin(\/|$))/,
  topPackage: /^(@[^/]+\/[^/]+|[^@.][^/]*)$/,
  packageOf: /^(.*\/node_modules\/)?(@[^/]+\/)?[^@./][^/]*(?=\/)/,
};

/** A `file:` dependency that is a folder, and not a tarball. */
export const FILE_FOLDER = /@(file:|\.\.?\/)(?![^\s"]*\.(tgz|tar\.gz)\b)/;

export const PYTHON: Ecosystem = { dependencyFile: 'pyproject.toml', inputs: /^(pyproject|uv)\.toml$/ };

/** Programs write lockfiles in a fixed layout, so a pattern whose groups are the name and version can read them. */
export function matchPins(lockText: string, pattern: RegExp): Pin[] {
  return Array.from(lockText.matchAll(pattern), ([, name = '', version = '']) => [name, version]);
}

export function readTomlPins(lockText: string): Pin[] {
  return matchPins(lockText, /^name = "(.+)"\r?\nversion = "(.+)"/gm);
}

/** For a command that updates the packages named after it, or all when none is. */
export function updateWith(command: string): UpdateAdvice {
  return { all: command, some: (packages) => [command, ...packages].join(' ') };
}

export function isSameSet(some: string[], others: string[]): boolean {
  const [first, second] = [new Set(some), new Set(others)];
  return first.size === second.size && some.every((item) => second.has(item));
}
