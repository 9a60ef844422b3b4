import { readlinkSync, realpathSync, rmSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, parse, relative, resolve, sep } from 'node:path';
import { type ForklineError, refuse } from '../system/errors.js';
import { readTextIfPresent, statIfPresent, writeAtomically } from '../system/files/store.js';
import type { Repository } from '../system/git/repository.js';
import { listParents } from '../system/text/path-bytes.js';
import { type CommonOptions, resolveFolder } from './options.js';

// A named manifest is one that `--config` names. Inside the repository it is known by its git path, such as
// `tools/fork.yaml`, and outside by its absolute path.

/** All that is known of a repository where git is not on PATH. */
export type Clone = Pick<Repository, 'commonDir'>;

/** As many links as Linux follows in one path. */
const MOST_LINKS = 40;

function locateRecord(commonDir: string): string {
  return join(commonDir, 'forkline', 'manifest-path');
}

/** The manifest that `install --config` named for this clone. */
export function readRememberedManifest({ commonDir }: Clone): string | undefined {
  return readTextIfPresent(locateRecord(commonDir))?.replace(/\r?\n$/, '') || undefined;
}

export function rememberManifest(repo: Repository, file: string): void {
  writeAtomically(locateRecord(repo.commonDir), `${file}\n`);
}

export function forgetManifest(repo: Repository): void {
  rmSync(locateRecord(repo.commonDir), { force: true });
}

/** The manifest that `--config` names, else the remembered one. Undefined when the usual places apply. */
export async function findNamedManifest(repo: Repository, options: CommonOptions): Promise<string | undefined> {
  if (options.config === undefined) return readRememberedManifest(repo);
  // Another checkout, such as an attempt's, holds upstream's files too, so a path into it is inside the repository.
  const fields = await repo.git.fields(['worktree', 'list', '--porcelain', '-z']);
  const others = fields.flatMap((field) => (field.startsWith('worktree ') ? field.slice('worktree '.length) : []));
  const file = nameManifest(options.config, resolveFolder(options), [repo.root, ...others], repo.commonDir);
  const submodule = isAbsolute(file)
    ? undefined
    : listParents(file).find((at) => statIfPresent(join(repo.root, at, '.git')));
  if (submodule) throw describeBadName(file, `is in the submodule ${submodule}, which upstream can move`);
  return file;
}

/** What a typed path names: a git path if it leads into one of `checkouts`, else an absolute path. */
export function nameManifest(typed: string, cwd: string, checkouts: string[], gitDir: string): string {
  if (typed.trim() === '' || /[\r\n]/.test(typed)) throw describeBadName(JSON.stringify(typed), 'is not a file name');
  if (/\.[cm]?[jt]s$/i.test(typed)) throw describeBadName(typed, 'is a script, and a manifest is never executed');
  const folders = [...checkouts, gitDir].map((folder) => resolve(folder));
  const path = followLinksOutside(resolve(realpathSync.native(cwd), typed), folders);
  if (statIfPresent(path)?.isDirectory()) throw describeBadName(typed, 'is a folder');
  // The deepest folder counts: the git directory lies in a checkout, and a checkout may lie in the git directory.
  const [home] = folders.filter((folder) => path.startsWith(join(folder, sep))).sort((a, b) => b.length - a.length);
  const file = home && home !== resolve(gitDir) ? relative(home, path).replaceAll(sep, '/') : path;
  if (basename(file) === 'package.json' && file !== 'package.json') {
    throw describeBadName(
      typed,
      'is not the package.json at the top of the repository, the only one that may hold a manifest',
    );
  }
  return file;
}

/** Follows the links in `path` until it enters one of `folders`. A link in there may be upstream's, and is left alone. */
function followLinksOutside(path: string, folders: string[], linksLeft = MOST_LINKS): string {
  let reached = parse(path).root;
  const rest = path.slice(reached.length).split(sep);
  while (rest.length > 0 && !folders.includes(reached)) {
    reached = join(reached, rest.shift() ?? '');
    const stats = statIfPresent(reached);
    if (stats?.isSymbolicLink()) {
      if (linksLeft === 0) throw describeBadName(path, 'is a loop of links');
      return followLinksOutside(resolve(dirname(reached), readlinkSync(reached), ...rest), folders, linksLeft - 1);
    }
    // Some disks ignore case, and this gives the folder's own spelling.
    if (stats?.isDirectory()) reached = realpathSync.native(reached);
  }
  return join(reached, ...rest);
}

function describeBadName(file: string, problem: string): ForklineError {
  return refuse('bad-manifest', `--config: ${file} ${problem}.`, 'Name a JSON or YAML file.');
}

/** `commit` is given when the file was looked for in one. */
export function describeMissingManifest(repo: Clone, file: string, commit?: string): ForklineError {
  const inCommit = commit !== undefined && !isAbsolute(file);
  const hints = [
    inCommit
      ? 'Commit it, or name another file with --config.'
      : 'Name an existing file with --config. A new one needs only {} in it.',
    ...(readRememberedManifest(repo) === file
      ? ['`install --config` named it. To go back to the usual places: forkline uninstall && forkline install']
      : []),
  ];
  const problem = file === 'package.json' ? 'has no "forkline" key' : 'was not found';
  return refuse(
    'bad-manifest',
    `The manifest ${file} ${problem}${inCommit ? ` in commit ${commit.slice(0, 10)}` : ''}.`,
    ...hints,
  );
}
