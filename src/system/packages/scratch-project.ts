import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, symlinkSync } from 'node:fs';
import { mkdtemp, realpath, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join, parse, relative, resolve, sep } from 'node:path';
import { errnoOf } from '../errors.js';
import { JS_MANAGERS } from './managers/index.js';

// The copy gets what any of the managers needs, since they read each other's settings.
const NEEDS = JS_MANAGERS.map((manager) => manager.scratch);

/** Any one of these makes a folder a project. */
export const PROJECT_FILES = [
  'package.json',
  ...JS_MANAGERS.flatMap((manager) => manager.otherPackageFiles ?? []),
  ...JS_MANAGERS.flatMap((manager) => manager.workspaceFile ?? []),
];
/** These can name local packages. */
const PACKAGE_FILES = new Set([...PROJECT_FILES, 'package.json5']);
const NODE_VERSION_FILES = ['.nvmrc', '.node-version', '.tool-versions'];
export const SETTINGS_FILES = new Set([...NODE_VERSION_FILES, ...NEEDS.flatMap((needs) => needs.settingsFiles ?? [])]);
const SETTINGS_FOLDERS = new Set(NEEDS.flatMap((needs) => needs.settingsFolder ?? []));
const NAMED_FILES = NEEDS.flatMap((needs) => needs.namedFiles ?? []);
const NEVER_COPIED = [/[\\/](node_modules|\.git)$/, ...NEEDS.flatMap((needs) => needs.installed ?? [])];
const ATTACHMENT = /\.(patch|diff|tgz|tar|tar\.gz|pem|crt)$/;
/** `file:vendor/lib` or a bare `../lib`: a dependency or a workspace pattern, up to its first wildcard. */
const LOCAL_PATH = /["'\s](?:(file|link|portal):|(?=\.{1,2}\/))([^"'*\r\n]+)(\*)?/g;
/** One unreadable data folder or dead link must not stop the work; the manager reports any that it needs. */
const SKIPPABLE = new Set(['EACCES', 'EPERM', 'ENOENT', 'ENOTDIR', 'ELOOP', 'EEXIST', 'ENAMETOOLONG']);

/** Lends `work` an empty temporary folder, by its real path. */
export async function withScratchFolder<Result>(work: (scratch: string) => Promise<Result>): Promise<Result> {
  const scratch = await realpath(await mkdtemp(join(tmpdir(), 'forkline-lock-')));
  try {
    return await work(scratch);
  } finally {
    await rm(scratch, { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
  }
}

/**
 * Copies into `scratch` what a JavaScript package manager reads to resolve the project in `folder`, and nothing
 * that it has installed. Returns the copy of `folder`. Both `root` and `folder` are real paths.
 */
export function copyProject(root: string, folder: string, scratch: string): string {
  // Whole paths are mirrored, so `file:../library` means the same in the copy and cannot lead out of it.
  const mirror = (path: string): string => join(scratch, path.slice(parse(path).root.length));
  const visited = new Set<string>();
  const links: string[] = [];

  function visitOnce(key: string): boolean {
    if (visited.has(key)) return false;
    visited.add(key);
    return true;
  }

  function copyFile(path: string): void {
    if (!visitOnce(path)) return;
    mkdirSync(dirname(mirror(path)), { recursive: true });
    copyFileSync(path, mirror(path));
    if (PACKAGE_FILES.has(basename(path))) copyLocalPackages(path);
    for (const { pattern } of NAMED_FILES.filter(({ inFile }) => inFile.test(basename(path)))) {
      for (const [, file = ''] of readFileSync(path, 'utf8').matchAll(pattern)) {
        trySkipping(() => copyFile(resolve(dirname(path), file.trim())));
      }
    }
  }

  function copyLocalPackages(packageFile: string): void {
    for (const [, protocol, path = '', wildcard] of readFileSync(packageFile, 'utf8').matchAll(LOCAL_PATH)) {
      if (path.includes('node_modules')) continue;
      const target = resolve(dirname(packageFile), path.trim());
      if (wildcard && path.startsWith('..')) copyWorkspaces(target);
      // Yarn checksums the whole content of a `file:` folder.
      if (existsSync(join(target, 'package.json'))) copyFolder(target, protocol === 'file');
      else if (ATTACHMENT.test(target)) trySkipping(() => copyFile(target));
    }
  }

  /** For a pattern such as `../packages/*`. */
  function copyWorkspaces(parent: string): void {
    trySkipping(() => {
      for (const name of readdirSync(parent)) {
        if (existsSync(join(parent, name, 'package.json'))) copyFolder(join(parent, name), false);
      }
    });
  }

  function copyFolder(path: string, everything: boolean): void {
    if (!visitOnce(`${everything}:${path}`)) return;
    trySkipping(() => {
      for (const entry of readdirSync(path, { withFileTypes: true })) {
        const child = join(path, entry.name);
        if (NEVER_COPIED.some((pattern) => pattern.test(child))) continue;
        const needed = everything || isReadByManagers(entry.name);
        if (entry.isDirectory()) copyFolder(child, everything || SETTINGS_FOLDERS.has(entry.name));
        else if (entry.isSymbolicLink() && existsSync(`${child}/.`)) links.push(child);
        else if (needed && (entry.isFile() || entry.isSymbolicLink())) trySkipping(() => copyFile(child));
      }
    });
  }

  mkdirSync(mirror(folder), { recursive: true });
  copyFolder(folder, false);
  for (let above = dirname(folder); folder !== root && above.length >= root.length; above = dirname(above)) {
    for (const name of readdirSync(above)) if (SETTINGS_FILES.has(name)) trySkipping(() => copyFile(join(above, name)));
    if (above === root) break;
  }
  // A workspace can be a link. Links lead only to other copies, so nothing is ever written through one.
  for (const link of links) {
    const target = realpathSync(link);
    if (!existsSync(join(target, 'package.json'))) continue;
    copyFolder(target, false);
    mkdirSync(dirname(mirror(link)), { recursive: true });
    trySkipping(() => symlinkSync(mirror(target), mirror(link), 'junction'));
  }
  return mirror(folder);
}

/** Managers record an absolute `file:` dependency relative to where they ran, which was the copy. */
export function rebaseOutsidePaths(lockText: string, scratch: string, copy: string, folder: string): string {
  return lockText.replace(/(?:\.\.\/)+[^\s"']*/g, (path) => {
    const target = resolve(copy, path);
    return target.startsWith(scratch) ? path : relative(folder, target).replaceAll(sep, '/');
  });
}

function isReadByManagers(name: string): boolean {
  return PACKAGE_FILES.has(name) || SETTINGS_FILES.has(name) || ATTACHMENT.test(name);
}

function trySkipping(action: () => void): void {
  try {
    action();
  } catch (error) {
    if (!SKIPPABLE.has(errnoOf(error) ?? '')) throw error;
  }
}
