import type { Ecosystem, Pin, UpdateAdvice } from './types.js';

export const JAVASCRIPT: Ecosystem = { dependencyFile: 'package.json', checksummedFiles: /\.(patch|tgz|tar\.gz)$/ };
export const PYTHON: Ecosystem = { dependencyFile: 'pyproject.toml' };

/** Splits a list that is written with spaces and line breaks. */
export function words(list: string): string[] {
  return list.split(/\s+/);
}

/** The fields of `package.json` that every JavaScript manager records. */
export const JS_FIELDS = words('dependencies devDependencies optionalDependencies peerDependencies workspaces');

/** A member's name and version decide whether it is linked or fetched. */
export const JS_MEMBER_FIELDS = ['name', 'version'];

/** The fields of `pyproject.toml` that every Python manager records. */
export const PYTHON_FIELDS = words(
  'project.dependencies project.optional-dependencies project.requires-python project.dynamic dependency-groups',
);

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
