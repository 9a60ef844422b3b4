import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readTextIfPresent } from '../files/store.js';
import { isObjectId } from '../text/object-id.js';
import { askOnce } from './memo.js';
import type { Repository } from './repository.js';

export interface Ref {
  name: string;
  /** What the ref points to, through an annotated tag. */
  commit: string;
  /** The ref that a symbolic ref names. */
  target?: string;
}

const PLAIN_NAME = /^([A-Z_]*HEAD|refs\/[\w./-]+)$/;

export async function resolveCommit(repo: Repository, name: string): Promise<string | undefined> {
  // The running reader saves a process. A name with any syntax in it could make that reader die.
  if (PLAIN_NAME.test(name) || isObjectId(name)) return (await repo.objects.read(`${name}^{commit}`))?.oid;
  const result = await repo.git.attempt(['rev-parse', '--verify', '--quiet', '--end-of-options', `${name}^{commit}`]);
  return result.status === 0 ? result.stdout.toString('utf8').trim() : undefined;
}

export async function hasCommit(repo: Repository, oid: string): Promise<boolean> {
  return (await repo.objects.read(oid))?.type === 'commit';
}

export async function treeOf(repo: Repository, commit: string): Promise<string> {
  const tree = await repo.objects.read(`${commit}^{tree}`);
  return tree?.oid ?? repo.git.text(['rev-parse', '--verify', `${commit}^{tree}`]);
}

export async function parentsOf(repo: Repository, commit: string): Promise<string[]> {
  const [header = ''] = (await repo.objects.readBlob(commit)).toString('latin1').split('\n\n', 1);
  return Array.from(header.matchAll(/^parent (\w+)$/gm), (match) => match[1] ?? '');
}

/** A commit counts as its own ancestor. */
export async function isAncestor(repo: Repository, ancestor: string, descendant: string): Promise<boolean> {
  if (ancestor === descendant) return true;
  return (await repo.git.ask(['merge-base', '--is-ancestor', ancestor, descendant])) !== undefined;
}

/** The best common ancestors of `commit` and an imagined merge of `others`, newest first. */
export async function findMergeBases(repo: Repository, commit: string, others: string[]): Promise<string[]> {
  if (others.length === 0) return [];
  const ask = async (): Promise<string[]> =>
    (await repo.git.ask(['merge-base', '--all', commit, ...others]))?.split('\n') ?? [];
  // A fetch can give a shallow clone more ancestors.
  return isShallow(repo) ? ask() : askOnce(repo, 'merge-base', [commit, ...others], ask);
}

/** How many commits `tip` has that none of `known` has. */
export async function countCommits(repo: Repository, tip: string, known: string[]): Promise<number> {
  return Number(await repo.git.text(['rev-list', '--count', tip, ...known.map((oid) => `^${oid}`), '--']));
}

/** Undefined on a detached HEAD. */
export async function readCurrentBranch(repo: Repository): Promise<string | undefined> {
  // Where HEAD names a branch whose own file holds a commit, git need not be asked.
  const name = /^ref: refs\/heads\/(.+)\n$/.exec(readTextIfPresent(join(repo.gitDir, 'HEAD')) ?? '')?.[1];
  if (name && isObjectId(readTextIfPresent(join(repo.commonDir, 'refs/heads', name))?.trim() ?? '')) return name;
  return (await repo.git.ask(['symbolic-ref', '--quiet', 'HEAD']))?.replace(/^refs\/heads\//, '');
}

/** `filters` are `for-each-ref` options, such as `--contains=<id>`. */
export async function listRefs(repo: Repository, prefixes: string[], ...filters: string[]): Promise<Ref[]> {
  const format = '--format=%(refname) %(objectname) %(*objectname) %(symref)';
  const lines = await repo.git.lines(['for-each-ref', format, ...filters, ...prefixes]);
  return lines.map((line) => {
    const [name = '', direct = '', peeled, target] = line.split(' ');
    return { name, commit: peeled || direct, ...(target && { target }) };
  });
}

/** Fails unless the ref is at `expected`, when that is given. `''` expects no such ref. */
export async function updateRef(
  repo: Repository,
  change: { ref: string; to: string; expected?: string; reason: string },
): Promise<void> {
  const guard = change.expected === undefined ? [] : [change.expected];
  await repo.git.run(['update-ref', '-m', `forkline: ${change.reason}`, change.ref, change.to, ...guard]);
}

export function isShallow(repo: Repository): boolean {
  return existsSync(join(repo.commonDir, 'shallow'));
}
