import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readTextIfPresent } from '../files/store.js';
import { parseStage, type Stage } from './merge-tree.js';
import type { Repository } from './repository.js';

export interface StatusEntry {
  path: string;
  /** The two letters of `git status --porcelain`: index, then work tree. */
  code: string;
}

export const UNTRACKED = '??';

export async function readStatus(repo: Repository, options: { untracked: boolean }): Promise<StatusEntry[]> {
  const args = ['status', '--porcelain', '-z', '--no-renames', '--ignore-submodules=all'];
  const fields = await repo.git.fields([...args, `--untracked-files=${options.untracked ? 'all' : 'no'}`]);
  return fields.map((field) => ({ code: field.slice(0, 2), path: field.slice(3) }));
}

/** Ignored files, other than those in folders that hold nothing else. */
export async function listIgnoredFiles(repo: Repository): Promise<string[]> {
  const args = ['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory'];
  return (await repo.git.fields(args)).filter((path) => !path.endsWith('/'));
}

/** Submodules with uncommitted changes to their tracked files. */
export async function listEditedSubmodules(repo: Repository): Promise<string[]> {
  if (!existsSync(join(repo.root, '.gitmodules'))) return [];
  const args = ['status', '--porcelain=v2', '-z', '--no-renames', '-uno', '--ignore-submodules=untracked'];
  return (await repo.git.fields(args)).flatMap((field) => /^1 .. S.M. (?:\S+ ){5}(.*)$/s.exec(field)?.[1] ?? []);
}

export async function listUnmerged(repo: Repository): Promise<Stage[]> {
  return (await repo.git.fields(['ls-files', '-z', '--unmerged'])).map(parseStage);
}

export function listPaths(entries: { path: string }[]): string[] {
  return [...new Set(entries.map((entry) => entry.path))];
}

const OPERATIONS = [
  ['rebase-merge', 'rebase'],
  ['rebase-apply/applying', 'am'],
  ['rebase-apply', 'rebase'],
  ['MERGE_HEAD', 'merge'],
  ['CHERRY_PICK_HEAD', 'cherry-pick'],
  ['REVERT_HEAD', 'revert'],
] as const;

/** The git command that has stopped half way in this checkout, if any. */
export function findOperation(repo: Repository): (typeof OPERATIONS)[number][1] | undefined {
  // With reftable these two are refs, which only git can read. MERGE_HEAD is always a file.
  const refs = existsSync(join(repo.commonDir, 'reftable')) ? ['CHERRY_PICK_HEAD', 'REVERT_HEAD'] : [];
  const isPresent = (name: string): boolean =>
    refs.includes(name)
      ? repo.git.succeeds(['rev-parse', '--verify', '--quiet', name])
      : existsSync(join(repo.gitDir, name));
  const stopped = OPERATIONS.find(([name]) => isPresent(name))?.[1];
  // Between two commits of a series, only the list of what remains shows that it is under way.
  const todo = readTextIfPresent(join(repo.gitDir, 'sequencer', 'todo'));
  return stopped ?? (todo ? (todo.startsWith('revert') ? 'revert' : 'cherry-pick') : undefined);
}
