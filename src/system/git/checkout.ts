import { readdirSync } from 'node:fs';
import { refuse } from '../errors.js';
import { statIfPresent } from '../files/store.js';
import { findBlockingParent, locate, readWorkFile, removeWorkFile } from '../files/work-tree.js';
import { decodePath, joinFields } from '../text/path-bytes.js';
import { listSome } from '../text/words.js';
import type { Stage } from './merge-tree.js';
import type { Repository } from './repository.js';
import { listPaths, readStatus } from './status.js';
import { type Change, type Entry, pathOf, SUBMODULE_MODE } from './trees.js';
import { hashBlob } from './write-tree.js';

/** Untracked and ignored files that stand where these changes add one. git overwrites ignored files without asking. */
export function findFilesInTheWay(repo: Repository, changes: Change[]): string[] {
  const tracked = new Set(changes.flatMap((change) => change.from?.path ?? []));
  const found = new Set<string>();
  const visit = (path: string): void => {
    const stats = statIfPresent(locate(repo.root, path));
    if (!stats || tracked.has(path)) return;
    if (!stats.isDirectory()) found.add(path);
    else for (const name of readdirSync(locate(repo.root, path), 'buffer')) visit(`${path}/${decodePath(name)}`);
  };
  for (const { from, to } of changes) {
    if (!to || (from && (from.mode !== SUBMODULE_MODE || to.mode === SUBMODULE_MODE))) continue;
    // A submodule takes a folder as it is. A file that replaces a submodule deletes all that is in it.
    if (to.mode === SUBMODULE_MODE && statIfPresent(locate(repo.root, to.path))?.isDirectory()) continue;
    if (from) tracked.delete(from.path);
    visit(findBlockingParent(repo.root, to.path) ?? to.path);
  }
  return dropCaseRenames(repo, [...found], tracked);
}

/** Where the file system ignores case, `Readme.md` is found on disk although only the tracked `README.md` is there. */
function dropCaseRenames(repo: Repository, paths: string[], tracked: Set<string>): string[] {
  const byLowerCase = new Map(Array.from(tracked, (path) => [path.toLowerCase(), path]));
  const inode = (path: string): number | undefined => statIfPresent(locate(repo.root, path))?.ino;
  return paths.filter((path) => {
    const twin = byLowerCase.get(path.toLowerCase());
    return twin === undefined || inode(twin) !== inode(path);
  });
}

/** `init` leaves these files uncommitted. The first plan has read them, so it may overwrite them. */
const WRITTEN_BY_INIT = /^\.forkline\/(state\.json|release\.pack)$/;

/** Refuses, naming the files, when applying `changes` would overwrite anything that is not committed. */
export async function requireRoomFor(repo: Repository, changes: Change[]): Promise<void> {
  const blocking = findFilesInTheWay(repo, changes).filter((path) => !WRITTEN_BY_INIT.test(path));
  if (blocking.length > 0) {
    throw refuse(
      'untracked-in-the-way',
      `This would overwrite untracked or ignored files in ${repo.root}: ${listSome(blocking)}. They are untouched.`,
      'Move them aside and run this command again, or give their paths a keep-ours rule and start over.',
    );
  }
  const changing = new Set(changes.map(pathOf));
  const [status, hidden] = await Promise.all([readStatus(repo, { untracked: false }), findHiddenEdits(repo, changes)]);
  if (hidden.length > 0) {
    throw refuse(
      'uncommitted-changes',
      `This would overwrite edits in ${repo.root} that skip-worktree or assume-unchanged hides: ${listSome(hidden)}. They are untouched.`,
      'Move those files aside and run this command again, then put your edits back.',
    );
  }
  const edited = listPaths(status).filter((path) => changing.has(path));
  if (edited.length > 0) {
    throw refuse(
      'uncommitted-changes',
      `This would overwrite uncommitted changes in ${repo.root}: ${listSome(edited)}. They are untouched.`,
      'Set them aside with `git stash`, then run this command again.',
    );
  }
}

/** Edits that `git status` was told not to show, as people do with local settings. */
async function findHiddenEdits(repo: Repository, changes: Change[]): Promise<string[]> {
  const flagged = (await repo.git.fields(['ls-files', '-z', '-v'])).filter((field) => /^[a-zS]/.test(field));
  const paths = new Set(flagged.map((field) => field.slice(2)));
  const suspects = changes.flatMap(({ from }) => {
    const content = from && paths.has(from.path) && readWorkFile(repo.root, from.path);
    return content && hashBlob(content, from.oid) !== from.oid ? from : [];
  });
  if (suspects.length === 0) return [];
  // Only git knows the filters and line ends that may explain the difference.
  const hashed = await repo.git.attempt(['hash-object', '--', ...listPaths(suspects)]);
  const oids = hashed.stdout.toString('utf8').split('\n');
  return listPaths(suspects.filter((entry, i) => oids[i] !== entry.oid));
}

export interface PathUpdate {
  /** What each path becomes, in the index and on disk. No entry removes it. */
  files: { path: string; entry?: Entry }[];
  /** Paths among `files` to leave unmerged in the index. */
  stages?: Stage[];
}

export function toPathUpdate(changes: Change[]): PathUpdate {
  return { files: changes.map((change) => ({ path: pathOf(change), entry: change.to })) };
}

/** Overwrites paths whatever they hold, so it can be repeated after an interruption. The caller has made sure that it may. */
export async function overwritePaths(repo: Repository, { files, stages = [] }: PathUpdate): Promise<void> {
  const entries = files.filter(({ entry }) => entry);
  await stageOnly(repo, { files });
  for (const { path, entry } of files) if (!entry) removeWorkFile(repo.root, path);
  if (entries.length > 0) {
    // git writes the files, so that filters, line ends, modes and links are as in any checkout.
    await repo.git.run(['checkout-index', '--force', '-u', '-z', '--stdin'], { input: joinFields(listPaths(entries)) });
  }
  await setIndexEntries(repo, listPaths(stages), stages);
}

/** Changes the index, and no file. */
export function stageOnly(repo: Repository, { files }: Pick<PathUpdate, 'files'>): Promise<void> {
  const entries = files.flatMap(({ path, entry }) => (entry ? [{ ...entry, path, stage: 0 }] : []));
  return setIndexEntries(repo, listPaths(files), entries);
}

async function setIndexEntries(repo: Repository, clear: string[], entries: Stage[]): Promise<void> {
  if (clear.length === 0) return;
  const noId = '0'.repeat((entries[0]?.oid ?? (await repo.git.text(['hash-object', '--stdin']))).length);
  const lines = [
    ...clear.map((path) => `0 ${noId} 0\t${path}`),
    ...entries.map(({ mode, oid, stage, path }) => `${mode} ${oid} ${stage}\t${path}`),
  ];
  await repo.git.run(['update-index', '-z', '--index-info'], { input: joinFields(lines) });
}

/** Stages these paths as they are on disk, deletions included. */
export async function stagePaths(repo: Repository, paths: string[], env?: NodeJS.ProcessEnv): Promise<void> {
  if (paths.length === 0) return;
  const args = ['update-index', '--add', '--remove', '--replace', '-z', '--stdin'];
  await repo.git.run(args, { input: joinFields(paths), env });
}
