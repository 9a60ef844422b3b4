import { posix } from 'node:path';
import { decodeText } from '../text/decode.js';
import { listMovedPackages, readLockedVersions } from './locked-versions.js';
import { findWriter, managerOf } from './lockfiles.js';

/** Names come from upstream and end up in the user's shell: no option, path, glob or shell syntax passes. */
const SAFE_NAME = /^@?[a-z\d][\w.-]{0,213}(\/[a-z\d][\w.-]{0,213})?$/i;

/** Which packages upstream moved in its lockfile, and the command that gets such updates into the fork's own. */
export function describeLockfileUpdate(
  lockfile: string,
  before: Uint8Array | undefined,
  after: Uint8Array | undefined,
): { packages: string[]; command: string } {
  const manager = managerOf(lockfile);
  if (!manager) return { packages: [], command: '' };
  const oldText = (before && decodeText(before)?.text) ?? '';
  const newText = (after && decodeText(after)?.text) ?? '';
  const oldVersions = readLockedVersions(manager.name, oldText);

  // A package that is only added comes along with the update that needs it, and cannot be updated by name.
  const packages = listMovedPackages(oldVersions, readLockedVersions(manager.name, newText))
    .filter((name) => SAFE_NAME.test(name))
    .sort();

  const { update } = findWriter(manager, oldText || newText);
  const command = packages.length > 0 ? update.some(packages) : update.all;
  return { packages, command: runBeside(lockfile, command) };
}

/** The commands with which the user installs from these lockfiles. Between two managers of one project we do not guess. */
export function describeInstalls(lockfiles: string[]): string[] {
  return lockfiles.flatMap((lockfile) => {
    const manager = managerOf(lockfile);
    const isRival = (other: string): boolean =>
      other !== lockfile &&
      posix.dirname(other) === posix.dirname(lockfile) &&
      managerOf(other)?.ecosystem === manager?.ecosystem;
    if (!manager || lockfiles.some(isRival)) return [];
    return runBeside(lockfile, manager.installAdvice ?? `${manager.name} install`);
  });
}

function runBeside(lockfile: string, command: string): string {
  const folder = posix.dirname(lockfile);
  return folder === '.' ? command : `cd ${quoteFolder(folder)} && ${command}`;
}

function quoteFolder(folder: string): string {
  return /^\w[\w./-]*$/.test(folder) ? folder : `'./${folder.replaceAll("'", "'\\''")}'`;
}
