import { posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { decodeText } from '../text/decode.js';
import { folderOf } from '../text/path-bytes.js';
import { isBerryLockfile, isJsManager, type Manager, managerOf } from './lockfiles.js';
import { listRecordedFields } from './recorded-fields.js';

export interface StaleLockfilesInput {
  /** The fork's lockfile paths. */
  lockfiles: string[];
  /** The paths that differ between the fork and the merged result. */
  changedPaths: string[];
  readBefore(path: string): Promise<Uint8Array | undefined>;
  readAfter(path: string): Promise<Uint8Array | undefined>;
}

/** The files that can bear on each ecosystem's lockfiles, keyed by its main manifest. */
const INPUTS = {
  'package.json': /(^|\/)(package\.(json|yaml)|pnpm-workspace\.yaml|\.yarnrc\.yml)$|\.(patch|tgz|tar\.gz)$/,
  'composer.json': /(^|\/)composer\.json$/,
  'Cargo.toml': /(^|\/)Cargo\.toml$/,
  'pyproject.toml': /(^|\/)(pyproject|uv)\.toml$/,
  Gemfile: /(^|\/)(Gemfile|gems\.rb|version\.rb|\.ruby-version)$|\.gemspec$/,
};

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
  const manifest = manifestOf(manager);
  const nestedProjects = input.lockfiles
    .filter((other) => manifestOf(managerOf(other) ?? manager) === manifest)
    .map(folderOf)
    .filter((other) => other.length > folder.length);
  const paths = input.changedPaths.filter(
    (path) =>
      INPUTS[manifest].test(path) &&
      path.startsWith(folder) &&
      !path.includes('node_modules/') &&
      !nestedProjects.some((nested) => path.startsWith(nested)),
  );
  // A project that was deleted has nothing to regenerate from.
  if (paths.includes(folder + manifest) && !(await input.readAfter(folder + manifest))) return false;

  let lockText: Promise<string> | undefined;
  const readLockfile = (): Promise<string> => {
    lockText ??= input.readBefore(lockfile).then((bytes) => (bytes && decodeText(bytes)?.text) ?? '');
    return lockText;
  };
  for (const path of paths) {
    const name = posix.basename(path);
    if (manager === 'bundler') {
      if (name === 'version.rb' && !/^PATH\r?$/m.test(await readLockfile())) continue;
      if (name === '.ruby-version' && !(await readLockfile()).includes('RUBY VERSION')) continue;
      if (await differs(path, input, listCodeLines)) return true;
    } else if (/\.(patch|tgz|gz)$/.test(name)) {
      // The lockfile holds the checksums of the patches and tarballs that it names.
      if ((await readLockfile()).includes(name)) return true;
    } else {
      const format = manager === 'yarn' && isBerryLockfile(await readLockfile()) ? 'berry' : manager;
      const fields = listRecordedFields(format, name, folderOf(path) !== folder);
      if (fields && (await differs(path, input, (text) => readFields(name, text, fields)))) return true;
    }
  }
  return false;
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

/** Bundler's manifests are programs, so any change but comments and spacing counts. */
function listCodeLines(text: string): string[] {
  return text
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => line !== '' && !line.startsWith('#'));
}

function manifestOf(manager: Manager): keyof typeof INPUTS {
  if (isJsManager(manager)) return 'package.json';
  if (manager === 'composer') return 'composer.json';
  if (manager === 'cargo') return 'Cargo.toml';
  return manager === 'bundler' ? 'Gemfile' : 'pyproject.toml';
}
