import { posix } from 'node:path';
import { decodeText } from '../text/decode.js';
import { readLockedVersions } from './locked-versions.js';
import { isBerryLockfile, managerOf } from './lockfiles.js';
import type { Format } from './recorded-fields.js';

/** Names come from upstream and end up in the user's shell: no option, path, glob or shell syntax passes. */
const SAFE_NAME = /^@?[a-z\d][\w.-]{0,213}(\/[a-z\d][\w.-]{0,213})?$/i;

const UPDATE: Record<Format, { all: string; some(names: string[]): string }> = {
  npm: appendNames('npm update'),
  pnpm: appendNames('pnpm update --recursive'),
  yarn: appendNames('yarn upgrade'),
  berry: { ...appendNames('yarn up --recursive'), all: 'yarn up --recursive "*" "@*/*"' },
  bun: appendNames('bun update'),
  composer: appendNames('composer update --with-dependencies'),
  cargo: appendNames('cargo update'),
  uv: { all: 'uv lock --upgrade', some: (names) => ['uv lock', ...names].join(' --upgrade-package ') },
  poetry: appendNames('poetry update --lock'),
  bundler: { ...appendNames('bundle update --conservative'), all: 'bundle update --all' },
};

/** Which packages upstream moved in its lockfile, and the command that gets such updates into the fork's own. */
export function describeLockfileUpdate(
  lockfile: string,
  before: Uint8Array | undefined,
  after: Uint8Array | undefined,
): { packages: string[]; command: string } {
  const manager = managerOf(lockfile);
  if (!manager) return { packages: [], command: '' };
  const [oldText = '', newText = ''] = [before, after].map((bytes) => bytes && decodeText(bytes)?.text);
  const oldVersions = readLockedVersions(manager, oldText);

  // A package that is only added comes along with the update that needs it, and cannot be updated by name.
  const packages = [...readLockedVersions(manager, newText)]
    .filter(([name, versions]) => [...versions].some((version) => oldVersions.get(name)?.has(version) === false))
    .map(([name]) => name)
    .filter((name) => SAFE_NAME.test(name))
    .sort();

  const update = UPDATE[manager === 'yarn' && isBerryLockfile(oldText || newText) ? 'berry' : manager];
  const command = packages.length > 0 ? update.some(packages) : update.all;
  const folder = posix.dirname(lockfile);
  return { packages, command: folder === '.' ? command : `cd ${quoteFolder(folder)} && ${command}` };
}

function appendNames(command: string): { all: string; some(names: string[]): string } {
  return { all: command, some: (names) => [command, ...names].join(' ') };
}

function quoteFolder(folder: string): string {
  return /^\w[\w./-]*$/.test(folder) ? folder : `'./${folder.replaceAll("'", "'\\''")}'`;
}
