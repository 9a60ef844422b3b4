import { posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { decodeText } from '../text/decode.js';
import { folderOf } from '../text/path-bytes.js';
import { managerOf } from './lockfiles.js';
import type { Manager } from './managers/types.js';

export interface StaleLockfilesInput {
  /** The fork's lockfile paths. */
  lockfiles: string[];
  /** The paths that differ between the fork and the merged result. */
  changedPaths: string[];
  readBefore(path: string): Promise<Uint8Array | undefined>;
  readAfter(path: string): Promise<Uint8Array | undefined>;
}

/**
 * The lockfiles that are worked out from a file that changed. This does not ask which fields matter: regenerating a
 * sound lockfile changes nothing, and the frozen install has the last word.
 */
export async function findStaleLockfiles(input: StaleLockfilesInput): Promise<string[]> {
  const stale: string[] = [];
  for (const lockfile of input.lockfiles) {
    const manager = managerOf(lockfile);
    if (manager && (await isStale(lockfile, manager, input))) stale.push(lockfile);
  }
  return stale;
}

async function isStale(lockfile: string, manager: Manager, input: StaleLockfilesInput): Promise<boolean> {
  const folder = folderOf(lockfile);
  const { dependencyFile, inputs, checksummedFiles } = manager.ecosystem;
  const paths = listProjectChanges(folder, manager, input);
  // A project that was deleted has nothing to regenerate from.
  if (paths.includes(folder + dependencyFile) && !(await input.readAfter(folder + dependencyFile))) return false;

  for (const path of paths) {
    const name = posix.basename(path);
    if (inputs.test(name) && !(await differsOnlyInScripts(path, input))) return true;
    if (checksummedFiles?.test(name) && textOf(await input.readBefore(lockfile)).includes(name)) return true;
  }
  return false;
}

/** The changed paths in `folder`, without those of projects below it that have a lockfile of their own. */
function listProjectChanges(folder: string, { ecosystem }: Manager, input: StaleLockfilesInput): string[] {
  const nestedProjects = input.lockfiles
    .filter((other) => (managerOf(other)?.ecosystem ?? ecosystem) === ecosystem)
    .map(folderOf)
    .filter((other) => other.length > folder.length);
  return input.changedPaths.filter(
    (path) =>
      path.startsWith(folder) &&
      !path.includes('node_modules/') &&
      !nestedProjects.some((nested) => path.startsWith(nested)),
  );
}

/** Scripts change often, and no manager locks them. */
async function differsOnlyInScripts(path: string, input: StaleLockfilesInput): Promise<boolean> {
  const versions = await Promise.all([input.readBefore(path), input.readAfter(path)]);
  try {
    const [before, after] = versions.map((bytes) => ({ ...JSON.parse(textOf(bytes)), scripts: undefined }));
    return isDeepStrictEqual(before, after);
  } catch {
    return false;
  }
}

function textOf(bytes: Uint8Array | undefined): string {
  return (bytes && decodeText(bytes)?.text) ?? '';
}
