import type { Ecosystem, Pin, UpdateAdvice } from './types.js';

export const JAVASCRIPT: Ecosystem = {
  dependencyFile: 'package.json',
  inputs: /^(package\.(json5?|yaml)|pnpm-workspace\.yaml|\.pnpmfile\.[cm]js|\.yarnrc\.yml)$/,
  checksummedFiles: /\.(patch|tgz|tar\.gz)$/,
};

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
