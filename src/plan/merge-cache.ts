import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readCache, writeAtomically } from '../system/files/store.js';
import type { Repository } from '../system/git/repository.js';
import { endDriverBypass } from './driver-bypass.js';
import type { Plan } from './types.js';

// One plain `git merge` calls the driver and several hooks. The first plans the whole merge and leaves it here, in
// this checkout's own git directory; the sh launchers then serve files from it without starting Node.
//
//   heads            "<ours> <theirs>", written last: the rest is whole and about this merge
//   plan.json        the plan
//   verdict.json     what checking it found
//   clean/<path>     what the driver answers for a file; conflict/<path> for one that stays a conflict
//   ids              "<ours blob> <theirs blob>" for each such file
//   owner-<pid>      the git process that this merge belongs to
//   ready            nothing stands in the way of committing
//   applied          the index was brought in line with the plan once; what differs now is the user's doing

export interface ServedFile {
  path: string;
  content: Uint8Array;
  conflict: boolean;
  /** The blobs that git will hand to the driver. */
  ids: [ours: string, theirs: string];
}

export interface CacheContents {
  files?: ServedFile[];
  ready?: boolean;
  applied?: boolean;
  owner?: string;
  /** What checking the plan's own tree found. */
  verdict?: unknown;
}

function locate(repo: Repository, name = ''): string {
  return join(repo.gitDir, 'forkline', 'merge', name);
}

export function forgetPlan(repo: Repository): void {
  endDriverBypass(repo);
  rmSync(locate(repo, 'heads'), { force: true });
  rmSync(locate(repo), { recursive: true, force: true });
}

/** Without a plan, this tells the launchers that the merge is git's alone. */
export function rememberPlan(
  repo: Repository,
  merge: Plan | Pick<Plan, 'commits'>,
  contents: CacheContents = {},
): void {
  const { files = [] } = contents;
  const heads = `${merge.commits.ours} ${merge.commits.theirs}\n`;
  forgetPlan(repo);
  const folders = new Set<string>();
  const write = (name: string, content: string | Uint8Array): void => {
    const file = locate(repo, name);
    if (!folders.has(dirname(file))) mkdirSync(dirname(file), { recursive: true });
    folders.add(dirname(file));
    writeFileSync(file, content);
  };
  if ('tree' in merge) write('plan.json', JSON.stringify(merge));
  // A path that climbs out would be refused by git's checkout; it must not be written here first.
  const safe = files.filter(({ path }) => !/(^|[/\\])\.\.([/\\]|$)/.test(path));
  for (const file of safe) write(`${file.conflict ? 'conflict' : 'clean'}/${file.path}`, file.content);
  write('ids', safe.map((file) => `${file.ids.join(' ')}\n`).join(''));
  if (contents.verdict) write('verdict.json', JSON.stringify(contents.verdict));
  if (contents.ready) write('ready', '');
  if (contents.applied) write('applied', '');
  if (contents.owner) write(`owner-${contents.owner}`, heads);
  writeAtomically(locate(repo, 'heads'), heads);
}

/** The plan of the last merge that started in this checkout. */
export function recallPlan(repo: Repository): Plan | undefined {
  return existsSync(locate(repo, 'heads')) ? readCache<Plan>(locate(repo, 'plan.json')) : undefined;
}

export function recallVerdict<Verdict>(repo: Repository): Verdict | undefined {
  return readCache<Verdict>(locate(repo, 'verdict.json'));
}

export function isPlanApplied(repo: Repository): boolean {
  return existsSync(locate(repo, 'applied'));
}

export function markPlanApplied(repo: Repository): void {
  endDriverBypass(repo);
  writeAtomically(locate(repo, 'applied'), '');
}
