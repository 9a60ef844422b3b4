import { posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { decodeText } from '../text/decode.js';
import { folderOf } from '../text/path-bytes.js';
import { findWriter, managerOf } from './lockfiles.js';
import type { Manager } from './managers/types.js';

export interface StaleLockfilesInput {
  /** The fork's lockfile paths. */
  lockfiles: string[];
  /** The paths that differ between the fork and the merged result. */
  changedPaths: string[];
  readBefore(path: string): Promise<Uint8Array | undefined>;
  readAfter(path: string): Promise<Uint8Array | undefined>;
}

/** The lockfiles whose dependencies changed. In doubt a lockfile is stale: regenerating a sound one changes nothing. */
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
  const { dependencyFile, checksummedFiles } = manager.ecosystem;
  const paths = listProjectChanges(folder, manager, input);
  // A project that was deleted has nothing to regenerate from.
  if (paths.includes(folder + dependencyFile) && !(await input.readAfter(folder + dependencyFile))) return false;

  let lockText: Promise<string> | undefined;
  const readLockfile = (): Promise<string> => {
    lockText ??= input.readBefore(lockfile).then((bytes) => (bytes && decodeText(bytes)?.text) ?? '');
    return lockText;
  };
  for (const path of paths) {
    const name = posix.basename(path);
    const program = manager.recordedPrograms?.find((one) => one.name.test(name));
    if (program) {
      if (program.onlyIfLockfileHas && !program.onlyIfLockfileHas.test(await readLockfile())) continue;
      if (await differs(path, input, listCodeLines)) return true;
    } else if (checksummedFiles?.test(name)) {
      if ((await readLockfile()).includes(name)) return true;
    } else if (recordsFile(manager, name) || recordsFile(manager.variant?.manager, name)) {
      const writer = manager.variant ? findWriter(manager, await readLockfile()) : manager;
      if (!recordsFile(writer, name)) continue;
      const isMember = name === dependencyFile && folderOf(path) !== folder;
      const fields = [...(writer.recordedFields[name] ?? []), ...(isMember ? (writer.memberFields ?? []) : [])];
      if (await differs(path, input, (text) => readFields(name, text, fields))) return true;
    }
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

function recordsFile(manager: Manager | undefined, name: string): boolean {
  return manager !== undefined && Object.hasOwn(manager.recordedFields, name);
}

async function differs(path: string, input: StaleLockfilesInput, extract: (text: string) => unknown): Promise<boolean> {
  const versions = await Promise.all([input.readBefore(path), input.readAfter(path)]);
  const [before, after] = versions.map((bytes) => bytes && decodeText(bytes)?.text);
  if (before === undefined || after === undefined) return true;
  try {
    return !isDeepStrictEqual(await extract(before), await extract(after));
  } catch {
    return true;
  }
}

async function readFields(fileName: string, text: string, fields: string[]): Promise<unknown> {
  const data = await parse(fileName, text);
  if (fields.includes('*')) return data;
  return fields.map((field) => {
    const value = field.split('.').reduce((table, key) => (table as Record<string, unknown> | undefined)?.[key], data);
    // Managers treat an empty table as an absent one.
    return typeof value === 'object' && Object.keys(value ?? {}).length === 0 ? undefined : value;
  });
}

async function parse(fileName: string, text: string): Promise<unknown> {
  if (fileName.endsWith('.json')) return JSON.parse(text);
  if (!fileName.endsWith('.toml')) return (await import('yaml')).parse(text, { logLevel: 'error' });
  const { getStaticTOMLValue, parseTOML } = await import('toml-eslint-parser');
  return getStaticTOMLValue(parseTOML(text));
}

/** In a program, any change but comments and spacing counts. */
function listCodeLines(text: string): string[] {
  return text
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => line !== '' && !line.startsWith('#'));
}
